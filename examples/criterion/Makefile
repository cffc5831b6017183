# The rpath finds the library in any prefix. `pkg-config` may need PKG_CONFIG_PATH for that.
CFLAGS += -std=c11 -Wall -Wextra $(shell pkg-config --cflags vitalrig criterion)
LDLIBS += $(shell pkg-config --libs vitalrig criterion)
LDFLAGS += -Wl,-rpath,$(shell pkg-config --variable=libdir vitalrig)

.PHONY: test
test: test_pulse_alarm
	./test_pulse_alarm
