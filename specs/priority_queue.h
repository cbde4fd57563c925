/* A queue of integers that gives up its least first. Threads may share it. Running out of memory
 * aborts. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/** @spex structure priority_queue
 *  @spex thread-safe
 *  @spex state items: bag<int>
 *  @spex sources priority_queue.c
 */
typedef struct PriorityQueue PriorityQueue;

/** @spex create */
PriorityQueue *priority_queue_create(void);

/** @spex destroy */
void priority_queue_destroy(PriorityQueue *queue);

/** The same value may be held several times.
 *  @spex op insert
 *      items.add(k);
 */
void priority_queue_insert(PriorityQueue *queue, int k);

/** Returns false, and leaves `least` alone, if the queue is empty.
 *  @spex op take
 *      if (items.size() == 0) return false;
 *      least = items.min();
 *      items.remove(least);
 *      return true;
 */
bool priority_queue_take(PriorityQueue *queue, int *least);

/** The same, but the element stays.
 *  @spex op peek
 *      least = items.min();
 *      return items.size() > 0;
 */
bool priority_queue_peek(PriorityQueue *queue, int *least);

/** @spex op size
 *      return items.size();
 */
size_t priority_queue_size(PriorityQueue *queue);
