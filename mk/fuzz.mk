# make fuzz: runs each target in tests/fuzz/ under libFuzzer, ASan and UBSan for FUZZ_SECONDS,
# starting from tests/fuzz/seeds/NAME. `make fuzz-NAME` runs one. Finds land in build/fuzz/.

FUZZ := $(BUILD)/fuzz
FUZZ_SECONDS ?= 300
FUZZ_FLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
$(eval $(call variant,$(FUZZ),clang,$$(FUZZ_FLAGS)))

$(FUZZ)/targets/%: $(FUZZ)/obj/tests/fuzz/%.o $(call archives,$(FUZZ),$(USES_calib)) | fuzz-setup
	$(call say,LINK,$@)
	$(Q)clang $(FUZZ_FLAGS) -fsanitize=fuzzer $^ $(LIBS_epd-otp) $(LIBS_epd-calib) -o $@

.PHONY: fuzz fuzz-setup
fuzz: $(FUZZERS:%=fuzz-%)
fuzz-setup:
	@test -f "$$(clang -print-runtime-dir)/libclang_rt.fuzzer-$$(uname -m).a" || \
	    mk/install-packages libclang-rt-dev
fuzz-%: $(FUZZ)/targets/%
	@mkdir -p $(FUZZ)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=16384 -artifact_prefix=$(FUZZ)/$*- \
	    $(FUZZ)/corpus/$* $(wildcard tests/fuzz/seeds/$*) 2>$(FUZZ)/$*.log || \
	    { tail -n 60 $(FUZZ)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(FUZZ)/$*.log)"
