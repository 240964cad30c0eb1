#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FIFO_MAX_SIZE 4096

struct fifo {
    uint8_t bytes[FIFO_MAX_SIZE];
    size_t first;
    size_t count;
    size_t size;
};

static inline bool fifo_full(const struct fifo *fifo)
{
    return fifo->count == fifo->size;
}

static inline uint8_t fifo_peek(const struct fifo *fifo)
{
    return fifo->bytes[fifo->first];
}

static inline void fifo_put(struct fifo *fifo, uint8_t byte)
{
    fifo->bytes[(fifo->first + fifo->count++) % FIFO_MAX_SIZE] = byte;
}

static inline uint8_t fifo_take(struct fifo *fifo)
{
    uint8_t byte = fifo_peek(fifo);
    fifo->first = (fifo->first + 1) % FIFO_MAX_SIZE;
    fifo->count--;
    return byte;
}
