# make coverage: runs the tests on a build that counts lines, and lists each source file's share.

COVERED := $(BUILD)/covered

.PHONY: coverage
coverage:
	@find $(wildcard $(COVERED)) /dev/null -name '*.gcda' -delete
	@$(MAKE) test SAN=$(COVERED) SAN_FLAGS='-O0 -g --coverage'
	@gcov --no-output $(SOURCES:%.c=$(COVERED)/obj/%.o) 2>/dev/null | awk -F "[':% ]+" ' \
	    /^File/ { file = $$2 } \
	    /^Lines/ && file ~ /\.c$$/ { printf "%6.1f %% of %4d  %s\n", $$3, $$5, file; \
	                                 run += $$3 * $$5; all += $$5; file = "" } \
	    END { printf "%6.1f %% of %d lines in all\n", run / all, all }'
