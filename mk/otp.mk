# The last resort that switches VPP off belongs to epd-otp's cli/, and is tested on its own.
$(SAN)/test-otp: $(SAN)/obj/otp/cli/signals.o
