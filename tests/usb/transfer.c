/* Everything that crosses the cable: it takes time, is counted, and can be made to fail. The fault
 * strikes at one transfer, counted from 1, and is one of these kinds:
 *
 *     error      the transfer fails and does nothing
 *     lost       it does all its work, and is then reported as failed
 *     torn       the same, but only half of a write arrives
 *     unplug     the adapter is gone from then on, and its pins float
 *     mute       from then on no reply arrives, only status bytes
 *     signal     the program gets the signal whose number is under "signal" */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "tests/usb/device.h"

#define ONE_WAY (125 * US)

enum fault {
    FAULT_NONE,
    FAULT_ERROR,
    FAULT_LOST,
    FAULT_TORN,
    FAULT_UNPLUG,
    FAULT_MUTE,
    FAULT_SIGNAL,
};

struct transfer {
    struct libusb_device *device;
    enum fault fault;
    int64_t time; /* at the adapter */
};

/* What was sent last, for telling round trips and polls apart. */
static bool after_write;
static bool polling;
static unsigned polls_running;

static enum fault fault_due(void)
{
    static const char *const names[] = {"", "error", "lost", "torn", "unplug", "mute", "signal"};
    json_t *fault = standin_setup("fault");
    if (json_integer_value(json_object_get(fault, "at")) != tally.transfers)
        return FAULT_NONE;
    const char *kind = json_string_value(json_object_get(fault, "kind"));
    for (size_t i = 0; kind && i < COUNT_OF(names); i++)
        if (strcmp(kind, names[i]) == 0)
            return (enum fault)i;
    standin_misused("no such kind of fault");
}

static void unplug(struct libusb_device *device, int64_t time)
{
    device->unplugged = true;
    for (size_t i = 0; i < MAX_CHANNELS; i++) {
        struct engine *engine = &device->channels[i].engine;
        engine_run_until(engine, time);
        engine->commands.count = engine->shift_steps = 0;
        board_drive(engine->board, engine->now, 0, 0);
    }
}

/* A read that follows a write is the second half of that write's round trip. */
static int begin(struct transfer *transfer, libusb_device_handle *handle, bool is_answer)
{
    if (tally.transfers++ == 0)
        tally.first_transfer_at = host_time();
    if (!is_answer)
        ++*(polling ? &tally.polls : &tally.round_trips);
    if (!is_answer)
        polls_running = polling ? polls_running + 1 : 0;
    if (polls_running <= 1)
        standin_note_landmark();
    after_write = false;
    *transfer = (struct transfer){handle->device, fault_due(),
                                  host_time() + (is_answer ? -ONE_WAY : ONE_WAY)};
    if (transfer->fault == FAULT_UNPLUG)
        unplug(transfer->device, transfer->time);
    transfer->device->mute |= transfer->fault == FAULT_MUTE;
    if (transfer->device->unplugged)
        return LIBUSB_ERROR_NO_DEVICE;
    return transfer->fault == FAULT_ERROR ? LIBUSB_ERROR_IO : 0;
}

static int end(const struct transfer *transfer, int result)
{
    host_wait_until(transfer->time + ONE_WAY);
    tally.last_transfer_at = host_time();
    if (tally.vpp_on)
        tally.burn_ends = tally.transfers;
    if (transfer->fault == FAULT_SIGNAL) {
        standin_report();
        raise((int)json_integer_value(json_object_get(standin_setup("fault"), "signal")));
    }
    return transfer->fault == FAULT_LOST || transfer->fault == FAULT_TORN ? LIBUSB_ERROR_IO
                                                                          : result;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *dev_handle, uint8_t desc_index,
                                       unsigned char *data, int length)
{
    struct transfer transfer;
    polling = false;
    int result = begin(&transfer, dev_handle, false);
    if (result == 0) {
        const struct libusb_device *device = dev_handle->device;
        snprintf((char *)data, (size_t)length, "%s",
                 desc_index == STRING_SERIAL ? device->serial : device->model->name);
        result = (int)strlen((char *)data);
    }
    /* The library first asks which language the strings are in. */
    tally.round_trips++;
    transfer.time += 2 * ONE_WAY;
    return end(&transfer, result);
}

static struct channel *claimed_channel(libusb_device_handle *handle, int number)
{
    if (number < 0 || number >= MAX_CHANNELS ||
        handle->channel != &handle->device->channels[number])
        standin_misused("a transfer to a channel that is not claimed");
    return handle->channel;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): ours are plainer */
int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t request,
                            uint16_t value, uint16_t index, unsigned char *data, uint16_t size,
                            unsigned int timeout_ms)
{
    (void)timeout_ms;
    struct channel *channel = claimed_channel(handle, (index & 0xFF) - 1);
    struct transfer transfer;
    polling = false;
    int result = begin(&transfer, handle, false);
    if (result == 0)
        result = channel_request(channel, transfer.time, request, value) ? size : LIBUSB_ERROR_PIPE;
    if (result > 0 && type & LIBUSB_ENDPOINT_IN)
        memset(data, 0, size);
    return end(&transfer, result);
}

static bool only_reads_pins(const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (data[i] != 0x81 && data[i] != 0x83 && data[i] != 0x87)
            return false;
    return true;
}

static int bulk_write(libusb_device_handle *handle, const uint8_t *data, size_t size, int *done,
                      int64_t timeout)
{
    struct transfer transfer;
    polling = only_reads_pins(data, size);
    int result = begin(&transfer, handle, false);
    if (result == 0) {
        size_t taken = channel_write(handle->channel, &transfer.time, transfer.time + timeout, data,
                                     transfer.fault == FAULT_TORN ? size / 2 : size);
        *done = (int)taken;
        result = taken == size ? 0 : LIBUSB_ERROR_TIMEOUT;
    }
    after_write = true;
    return end(&transfer, result);
}

static int bulk_read(libusb_device_handle *handle, uint8_t *data, size_t size, int *done)
{
    struct transfer transfer;
    int result = begin(&transfer, handle, after_write);
    if (result == 0)
        *done = (int)channel_read(handle->channel, &transfer.time, data, size);
    if (result == 0 && transfer.device->mute)
        *done = 2;
    return end(&transfer, result);
}

/* Channel A has endpoints 0x81 and 0x02, and channel B 0x83 and 0x04. */
int libusb_bulk_transfer(libusb_device_handle *dev_handle, unsigned char endpoint,
                         unsigned char *data, int length, int *actual_length, unsigned int timeout)
{
    claimed_channel(dev_handle, ((endpoint & 0x0F) - 1) / 2);
    *actual_length = 0;
    if (timeout == 0)
        standin_misused("a transfer with no deadline");
    if (endpoint & LIBUSB_ENDPOINT_IN)
        return bulk_read(dev_handle, data, (size_t)length, actual_length);
    return bulk_write(dev_handle, data, (size_t)length, actual_length, timeout * MS);
}
