/* libftdi1 imports these too, so they must exist, but nothing that is tested calls them. */
#include "tests/usb/standin.h"

#define NOT_MODELLED(name) \
    void name(void); \
    void name(void) \
    { \
        standin_misused(#name " is not modelled"); \
    }

NOT_MODELLED(libusb_alloc_transfer)
NOT_MODELLED(libusb_cancel_transfer)
NOT_MODELLED(libusb_free_transfer)
NOT_MODELLED(libusb_get_device_address)
NOT_MODELLED(libusb_handle_events_timeout)
NOT_MODELLED(libusb_handle_events_timeout_completed)
NOT_MODELLED(libusb_ref_device)
NOT_MODELLED(libusb_set_auto_detach_kernel_driver)
NOT_MODELLED(libusb_set_configuration)
NOT_MODELLED(libusb_submit_transfer)
NOT_MODELLED(libusb_unref_device)
