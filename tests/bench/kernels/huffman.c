// Huffman coding, written and read a bit at a time.
int printf(const char *format, ...); void *malloc(unsigned long size);

struct node {
    long weight;
    long left;
    long right;
};

struct stream {
    unsigned char *bytes;
    long place;
};

struct node nodes[512];
long codes[256];
long lengths[256];
unsigned char text[100000];
unsigned long seed = 107;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

void put_bit(struct stream *s, long bit) {
    if (s->place % 8 == 0) {
        s->bytes[s->place / 8] = 0;
    }
    s->bytes[s->place / 8] = s->bytes[s->place / 8] | bit << s->place % 8;
    s->place++;
}

long get_bit(struct stream *s) {
    long bit = s->bytes[s->place / 8] >> s->place % 8 & 1;
    s->place++;
    return bit;
}

// The lightest node that has no parent yet, which gives its weight to node n; or -1.
long take_lightest(long n) {
    long best = -1;
    for (long i = 0; i < n; i++) {
        if (nodes[i].weight > 0 && (best < 0 || nodes[i].weight < nodes[best].weight)) {
            best = i;
        }
    }
    if (best >= 0) {
        nodes[n].weight += nodes[best].weight;
        nodes[best].weight = 0;
    }
    return best;
}

void assign_codes(long n, long code, long length) {
    if (n < 256) {
        codes[n] = code;
        lengths[n] = length;
        return;
    }
    assign_codes(nodes[n].left, code * 2, length + 1);
    assign_codes(nodes[n].right, code * 2 + 1, length + 1);
}

long decode(struct stream *s, long root) {
    long n = root;
    while (n >= 256) {
        if (get_bit(s) == 0) {
            n = nodes[n].left;
        } else {
            n = nodes[n].right;
        }
    }
    return n;
}

int main(void) {
    for (long i = 0; i < 100000; i++) {
        long a = next_random() % 16;
        text[i] = a * (next_random() % 16) / 3;
        nodes[text[i]].weight++;
    }
    long root = 255;
    while (nodes[root].weight < 100000) {
        root++;
        nodes[root].left = take_lightest(root);
        nodes[root].right = take_lightest(root);
    }
    assign_codes(root, 0, 0);
    struct stream *s = malloc(sizeof(struct stream));
    s->bytes = malloc(200000);
    long sum = 0;
    for (long round = 0; round < 24; round++) {
        s->place = 0;
        for (long i = round; i < 100000; i++) {
            for (long k = lengths[text[i]] - 1; k >= 0; k--) {
                put_bit(s, codes[text[i]] >> k & 1);
            }
        }
        s->place = 0;
        for (long i = round; i < 100000; i++) {
            sum += decode(s, root) * i;
        }
    }
    printf("%ld\n", s->place);
    printf("%ld\n", sum);
    return 0;
}
