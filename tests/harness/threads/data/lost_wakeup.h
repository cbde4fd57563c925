/* A bounded queue whose calls wait for room and for items.
 * FAULT: only the first item wakes a thread, so a second one that waits is never told. */
#include <pthread.h>

enum { ROOM = 3 };

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t has_items, has_room;
    int items[ROOM], first, count;
} Channel;

static void channel_send(Channel *channel, int item) {
    pthread_mutex_lock(&channel->lock);
    while (channel->count == ROOM)
        pthread_cond_wait(&channel->has_room, &channel->lock);
    channel->items[(channel->first + channel->count++) % ROOM] = item;
#ifdef FAULT
    if (channel->count == 1)
#endif
        pthread_cond_signal(&channel->has_items);
    pthread_mutex_unlock(&channel->lock);
}

static int channel_receive(Channel *channel) {
    pthread_mutex_lock(&channel->lock);
    while (channel->count == 0)
        pthread_cond_wait(&channel->has_items, &channel->lock);
    const int item = channel->items[channel->first];
    channel->first = (channel->first + 1) % ROOM;
    channel->count--;
    pthread_cond_signal(&channel->has_room);
    pthread_mutex_unlock(&channel->lock);
    return item;
}
