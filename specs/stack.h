/* A stack of fixed capacity in memory that the caller provides. Threads may share it. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#ifndef STACK_CAPACITY
#define STACK_CAPACITY 1000
#endif

/** @spex structure stack
 *  @spex thread-safe
 *  @spex state items: seq<int>
 *  @spex invariant items.size() <= STACK_CAPACITY
 *  @spex sources stack.c
 */
typedef struct {
    pthread_mutex_t lock;
    size_t depth;
    int items[STACK_CAPACITY];
} Stack;

/** @spex create */
void stack_init(Stack *stack);

/** @spex destroy */
void stack_finish(Stack *stack);

/** Returns false if the stack is full.
 *  @spex op push
 *      if (items.size() == STACK_CAPACITY) return false;
 *      items.push_back(k);
 *      return true;
 */
bool stack_push(Stack *stack, int k);

/** Returns false, and leaves `top` alone, if the stack is empty.
 *  @spex op pop
 *      if (items.size() == 0) return false;
 *      top = items.pop_back();
 *      return true;
 */
bool stack_pop(Stack *stack, int *top);

/** The same, but the element stays.
 *  @spex op peek
 *      top = items.back();
 *      return items.size() > 0;
 */
bool stack_peek(Stack *stack, int *top);

/** @spex op depth
 *      return items.size();
 */
size_t stack_depth(Stack *stack);

/** @spex op clear
 *      items.clear();
 */
void stack_clear(Stack *stack);
