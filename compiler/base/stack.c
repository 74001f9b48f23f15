#include "base/stack.h"

#include <pthread.h>
#include <stdbool.h>

void stack_run_large(void *(*work)(void *), void *data) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, LARGE_STACK_BYTES);
    bool has_started = pthread_create(&thread, &attributes, work, data) == 0;
    pthread_attr_destroy(&attributes);
    if (has_started)
        pthread_join(thread, NULL);
    else /* under a tight address-space limit, the caller's stack serves all but the deepest text */
        work(data);
}
