/* libusb's functions for finding, describing and claiming devices. */
#include <stdlib.h>
#include <string.h>

#include "tests/usb/device.h"

#define MAX_DEVICES 8
#define DEFAULT_LATENCY_MS 16

static const struct model models[] = {
    {"FT232H", 0x6014, 0x0900, 1024, 1, true},
    {"FT2232H", 0x6010, 0x0700, 4096, 2, true},
    {"FT4232H", 0x6011, 0x0800, 2048, 4, false},
    {"FT2232D", 0x6010, 0x0500, 128, 2, true},
};

static struct libusb_device devices[MAX_DEVICES];
static size_t device_count;

static const struct model *model_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(models); i++)
        if (strcmp(models[i].name, name) == 0)
            return &models[i];
    standin_misused("no model %s", name);
}

static void plug_in(struct libusb_device *device, json_t *setup)
{
    const char *model = "FT232H";
    int denied = false, in_use = false, packet = 512, short_reads = 0;
    json_t *boards[MAX_CHANNELS] = {0};
    json_error_t error;
    if (json_unpack_ex(setup, &error, JSON_STRICT, "{s?s s?s s?b s?b s?i s?i s?o s?o}", "model",
                       &model, "serial", &device->serial, "denied", &denied, "in_use", &in_use,
                       "packet", &packet, "short_reads", &short_reads, "A", &boards[0], "B",
                       &boards[1]) != 0)
        standin_misused("adapter: %s", error.text);
    device->model = model_named(model);
    device->denied = denied;
    for (size_t i = 0; i < MAX_CHANNELS; i++) {
        struct channel *channel = &device->channels[i];
        channel->packet_size = (size_t)packet;
        channel->short_reads = (size_t)short_reads;
        channel->latency_ms = DEFAULT_LATENCY_MS;
        channel->claimed = in_use;
        channel->engine.has_high_byte = device->model->has_high_byte;
        channel->engine.commands.size = channel->engine.replies.size = device->model->fifo_size;
        channel->engine.board = board_new(boards[i]);
        engine_set_mode(&channel->engine, false, 0);
    }
}

/* Closing sends nothing to an adapter: it runs what it holds, and its pins then stay as they are.
 */
static void finish(void)
{
    for (size_t i = 0; i < device_count; i++) {
        for (size_t k = 0; k < MAX_CHANNELS; k++) {
            struct engine *engine = &devices[i].channels[k].engine;
            engine_run_until(engine, engine->now + 1000 * MS);
            board_finish(engine->board, engine->now);
        }
    }
    standin_report();
}

static void set_up(void)
{
    json_t *adapters = standin_setup("adapters");
    for (; device_count < json_array_size(adapters) && device_count < MAX_DEVICES; device_count++) {
        devices[device_count].port = (uint8_t)(device_count + 1);
        plug_in(&devices[device_count], json_array_get(adapters, device_count));
    }
    standin_report();
    atexit(finish);
}

int libusb_init(libusb_context **ctx)
{
    static bool ready;
    if (!ready)
        set_up();
    ready = true;
    *ctx = mem_alloc(1, 1); /* so that the leak check sees a context that is never released */
    return 0;
}

void libusb_exit(libusb_context *ctx)
{
    free(ctx);
}

ssize_t libusb_get_device_list(libusb_context *ctx, libusb_device ***list)
{
    (void)ctx;
    ssize_t count = 0;
    *list = mem_alloc(device_count + 1, sizeof(libusb_device *));
    for (size_t i = 0; i < device_count; i++)
        if (!devices[i].unplugged)
            (*list)[count++] = &devices[i];
    return count;
}

void libusb_free_device_list(libusb_device **list, int unref_devices)
{
    (void)unref_devices;
    free(list);
}

uint8_t libusb_get_bus_number(libusb_device *dev)
{
    (void)dev;
    return 1;
}

/* Every adapter hangs on one hub, so the ports are 1-2.1, 1-2.2 and so on. */
int libusb_get_port_numbers(libusb_device *dev, uint8_t *port_numbers, int port_numbers_len)
{
    if (port_numbers_len < 2)
        return LIBUSB_ERROR_OVERFLOW;
    port_numbers[0] = 2;
    port_numbers[1] = dev->port;
    return 2;
}

int libusb_get_device_descriptor(libusb_device *dev, struct libusb_device_descriptor *desc)
{
    *desc = (struct libusb_device_descriptor){
        .idVendor = 0x0403,
        .idProduct = dev->model->product_id,
        .bcdDevice = dev->model->release,
        .iProduct = STRING_PRODUCT,
        .iSerialNumber = dev->serial ? STRING_SERIAL : 0,
        .bNumConfigurations = 1,
    };
    return 0;
}

/* libftdi reads only the size of a packet from this, so the interfaces share one description. */
int libusb_get_config_descriptor(libusb_device *dev, uint8_t config_index,
                                 struct libusb_config_descriptor **config)
{
    (void)config_index;
    struct {
        struct libusb_config_descriptor config;
        struct libusb_interface interfaces[4];
        struct libusb_interface_descriptor setting;
        struct libusb_endpoint_descriptor endpoint;
    } *all = mem_alloc(1, sizeof *all);
    all->endpoint.wMaxPacketSize = (uint16_t)dev->channels[0].packet_size;
    all->setting.bNumEndpoints = 1;
    all->setting.endpoint = &all->endpoint;
    for (size_t i = 0; i < COUNT_OF(all->interfaces); i++)
        all->interfaces[i] = (struct libusb_interface){&all->setting, 1};
    all->config.bConfigurationValue = 1;
    all->config.bNumInterfaces = dev->model->interfaces;
    all->config.interface = all->interfaces;
    *config = &all->config;
    return 0;
}

void libusb_free_config_descriptor(struct libusb_config_descriptor *config)
{
    free(config);
}

int libusb_open(libusb_device *dev, libusb_device_handle **dev_handle)
{
    if (dev->unplugged || dev->denied)
        return dev->unplugged ? LIBUSB_ERROR_NO_DEVICE : LIBUSB_ERROR_ACCESS;
    *dev_handle = mem_alloc(1, sizeof **dev_handle);
    (*dev_handle)->device = dev;
    return 0;
}

void libusb_close(libusb_device_handle *dev_handle)
{
    libusb_release_interface(dev_handle, 0);
    free(dev_handle);
}

int libusb_detach_kernel_driver(libusb_device_handle *dev_handle, int interface_number)
{
    (void)dev_handle, (void)interface_number;
    return 0;
}

int libusb_get_configuration(libusb_device_handle *dev, int *config)
{
    (void)dev;
    *config = 1;
    return 0;
}

int libusb_claim_interface(libusb_device_handle *dev_handle, int interface_number)
{
    if (interface_number >= MAX_CHANNELS ||
        interface_number >= dev_handle->device->model->interfaces)
        return LIBUSB_ERROR_NOT_FOUND;
    struct channel *channel = &dev_handle->device->channels[interface_number];
    if (!channel->claimed)
        dev_handle->channel = channel;
    channel->claimed = true;
    return dev_handle->channel ? 0 : LIBUSB_ERROR_BUSY;
}

int libusb_release_interface(libusb_device_handle *dev_handle, int interface_number)
{
    (void)interface_number;
    if (dev_handle->channel) {
        dev_handle->channel->claimed = false;
        standin_report();
    }
    dev_handle->channel = NULL;
    return 0;
}
