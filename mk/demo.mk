# make demo: the main job on a simulated panel, then a simulated lot and its report. Everything goes
# in build/demo/, which is made anew each time.

.PHONY: demo
demo: all
	@rm -rf $(BUILD)/demo && mkdir -p $(BUILD)/demo
	@PATH='$(abspath $(BUILD))/bin':"$$PATH" sh examples/demo.sh $(BUILD)/demo
