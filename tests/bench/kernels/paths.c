// Dijkstra's shortest paths over adjacency arrays, with a binary heap of structures.
int printf(const char *format, ...); void *malloc(unsigned long size); void free(void *block);

struct edge {
    int target;
    int cost;
};

struct heap {
    struct edge *items;
    int count;
};

struct edge edges[80000];
int starts[10001];
int lengths[10000];
unsigned long seed = 89;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

void push(struct heap *queue, int target, int cost) {
    int i = queue->count;
    queue->count++;
    while (i > 0 && queue->items[(i - 1) / 2].cost > cost) {
        queue->items[i] = queue->items[(i - 1) / 2];
        i = (i - 1) / 2;
    }
    queue->items[i].target = target;
    queue->items[i].cost = cost;
}

struct edge pop(struct heap *queue) {
    struct edge result = queue->items[0];
    queue->count--;
    struct edge last = queue->items[queue->count];
    int i = 0;
    while (2 * i + 1 < queue->count) {
        int child = 2 * i + 1;
        if (child + 1 < queue->count && queue->items[child + 1].cost < queue->items[child].cost) {
            child++;
        }
        if (last.cost <= queue->items[child].cost) {
            break;
        }
        queue->items[i] = queue->items[child];
        i = child;
    }
    queue->items[i] = last;
    return result;
}

long search(struct heap *queue, int origin, int n) {
    long sum = 0;
    for (int i = 0; i < n; i++) {
        lengths[i] = 1000000000;
    }
    lengths[origin] = 0;
    push(queue, origin, 0);
    while (queue->count > 0) {
        struct edge best = pop(queue);
        if (best.cost > lengths[best.target]) {
            continue;
        }
        sum += best.cost;
        for (int k = starts[best.target]; k < starts[best.target + 1]; k++) {
            int cost = best.cost + edges[k].cost;
            if (cost < lengths[edges[k].target]) {
                lengths[edges[k].target] = cost;
                push(queue, edges[k].target, cost);
            }
        }
    }
    return sum;
}

int main(void) {
    struct heap queue;
    queue.items = malloc(80001 * sizeof(struct edge));
    queue.count = 0;
    for (int i = 0; i < 10000; i++) {
        starts[i + 1] = starts[i] + 2 + next_random() % 7;
        for (int k = starts[i]; k < starts[i + 1]; k++) {
            edges[k].target = next_random() % 10000;
            edges[k].cost = 1 + next_random() % 100;
        }
    }
    long sum = 0;
    for (int round = 0; round < 200; round++) {
        sum += search(&queue, round * 37, 10000);
    }
    printf("%ld\n", sum);
    free(queue.items);
    return 0;
}
