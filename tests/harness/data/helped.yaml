# Correct code that needs the thread, and the process, of its constructor.
spex: 1
name: helped
state:
  count: int
implementation:
  include: [pthread.h, semaphore.h, unistd.h]
  prelude: |
    static sem_t asked;
    static pid_t owner;
    static pthread_t helper;
    static void *help(void *unused) {
        while (sem_wait(&asked) != 0)
            continue;
        return unused;
    }
    __attribute__((constructor)) static void start(void) {
        sem_init(&asked, 0, 0);
        pthread_create(&helper, NULL, help, NULL);
        owner = getpid();
    }
    static int bump(int *count) {
        static int joined;
        if (!joined++ && (sem_post(&asked) != 0 || pthread_join(helper, NULL) != 0))
            return -1;
        return owner == getpid() ? ++*count : -1;
    }
  type: int
  create: "0"
operations:
  bump:
    returns: int
    call: bump(&self)
    model: count += 1; return count;
