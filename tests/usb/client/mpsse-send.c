/* A bare client of libftdi1, with which the tests check the stand-in itself. It puts the first
 * FT232H into MPSSE mode, then takes each argument in turn:
 *
 *     "80 88 DB"   sends those bytes; "00*500" is 500 of one
 *     read=N       calls ftdi_read_data once for N bytes, and prints the count and the bytes
 *     sleep=MS
 *     time         prints the milliseconds since the last "time" */
#include <libftdi1/ftdi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint8_t bytes[65536];

static void send_hex(struct ftdi_context *ftdi, char *text)
{
    size_t size = 0;
    for (char *end = text;; text = end) {
        uint8_t byte = (uint8_t)strtoul(text, &end, 16);
        if (end == text)
            break;
        size_t count = *end == '*' ? strtoul(end + 1, &end, 10) : 1;
        for (; count > 0 && size < sizeof bytes; count--)
            bytes[size++] = byte;
    }
    if (ftdi_write_data(ftdi, bytes, (int)size) < 0)
        puts("write failed");
}

static void read_once(struct ftdi_context *ftdi, uint16_t size)
{
    int got = ftdi_read_data(ftdi, bytes, size);
    printf("%d:", got);
    for (int i = 0; i < got; i++)
        printf(" %02X", bytes[i]);
    putchar('\n');
}

static void print_time(void)
{
    static double last_ms;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    double ms = (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
    if (last_ms > 0)
        printf("%.2f ms\n", ms - last_ms);
    last_ms = ms;
}

static void sleep_ms(long ms)
{
    clock_nanosleep(CLOCK_MONOTONIC, 0, &(struct timespec){ms / 1000, ms % 1000 * 1000000}, NULL);
}

int main(int argc, char **argv)
{
    struct ftdi_context *ftdi = ftdi_new();
    if (!ftdi || ftdi_usb_open_desc(ftdi, 0x0403, 0x6014, NULL, "STANDIN") < 0 ||
        ftdi_set_bitmode(ftdi, 0, BITMODE_MPSSE) < 0)
        return 1;
    for (int i = 1; i < argc; i++) {
        if (strncmp(argv[i], "read=", 5) == 0)
            read_once(ftdi, (uint16_t)strtoul(argv[i] + 5, NULL, 10));
        else if (strncmp(argv[i], "sleep=", 6) == 0)
            sleep_ms(strtol(argv[i] + 6, NULL, 10));
        else if (strcmp(argv[i], "time") == 0)
            print_time();
        else
            send_hex(ftdi, argv[i]);
    }
    ftdi_usb_close(ftdi);
    ftdi_free(ftdi);
    return 0;
}
