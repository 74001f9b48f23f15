// A set kept as a sorted array: binary search, and shifting to insert and remove.
int printf(const char *format, ...);

long items[6001];
long count = 0;
unsigned long seed = 101;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

// The place of the first item that is not below the key.
long find(long key) {
    long low = 0;
    long high = count;
    while (low < high) {
        long middle = (low + high) / 2;
        if (items[middle] < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void insert(long place, long key) {
    for (long i = count; i > place; i--) {
        items[i] = items[i - 1];
    }
    items[place] = key;
    count++;
}

void erase(long place) {
    count--;
    for (long i = place; i < count; i++) {
        items[i] = items[i + 1];
    }
}

int main(void) {
    long sum = 0;
    for (long round = 0; round < 250000; round++) {
        long key = next_random() % 6000;
        long place = find(key);
        if (place < count && items[place] == key) {
            erase(place);
        } else {
            insert(place, key);
        }
        for (long k = 1; k < 5; k++) {
            sum += find(key + k * 100) - place;
        }
    }
    printf("%ld\n", count);
    printf("%ld\n", sum);
    return 0;
}
