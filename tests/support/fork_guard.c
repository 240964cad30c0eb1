/* Criterion forks each worker while its messaging thread runs, and the child allocates before it
 * execs. glibc's allocator locks itself around a fork, but gcc 12's AddressSanitizer does not. So
 * now and then a child inherited a held lock and the run hung. These wrappers make a fork wait
 * until no thread is inside the allocator. */
#include <pthread.h>
#include <stdlib.h>

#ifdef __SANITIZE_ADDRESS__

/* They are called before the sanitizer has mapped its shadow memory. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))

void *__interceptor_malloc(size_t size);
void *__interceptor_calloc(size_t count, size_t size);
void *__interceptor_realloc(void *block, size_t size);
void __interceptor_free(void *block);

static pthread_rwlock_t allocating = PTHREAD_RWLOCK_INITIALIZER;

UNCHECKED void *malloc(size_t size)
{
    pthread_rwlock_rdlock(&allocating);
    void *block = __interceptor_malloc(size);
    pthread_rwlock_unlock(&allocating);
    return block;
}

UNCHECKED void *calloc(size_t count, size_t size)
{
    pthread_rwlock_rdlock(&allocating);
    void *block = __interceptor_calloc(count, size);
    pthread_rwlock_unlock(&allocating);
    return block;
}

UNCHECKED void *realloc(void *old, size_t size)
{
    pthread_rwlock_rdlock(&allocating);
    void *block = __interceptor_realloc(old, size);
    pthread_rwlock_unlock(&allocating);
    return block;
}

UNCHECKED void free(void *block)
{
    pthread_rwlock_rdlock(&allocating);
    __interceptor_free(block);
    pthread_rwlock_unlock(&allocating);
}

static void before_fork(void)
{
    pthread_rwlock_wrlock(&allocating);
}

static void in_parent(void)
{
    pthread_rwlock_unlock(&allocating);
}

static void in_child(void)
{
    pthread_rwlock_init(&allocating, NULL);
}

__attribute__((constructor)) static void guard_forks(void)
{
    pthread_atfork(before_fork, in_parent, in_child);
}

#endif
