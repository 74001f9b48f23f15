// A binary search tree and a merge-sorted linked list, in allocated nodes.
int printf(const char *format, ...); void *malloc(unsigned long size); void free(void *block);

struct node {
    int key;
    int count;
    struct node *left;
    struct node *right;
};

unsigned long seed = 73;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

struct node *make(int key) {
    struct node *fresh = malloc(sizeof(struct node));
    fresh->key = key;
    fresh->count = 1;
    fresh->left = 0;
    fresh->right = 0;
    return fresh;
}

struct node *insert(struct node *root, int key) {
    if (root == 0) {
        return make(key);
    }
    if (key < root->key) {
        root->left = insert(root->left, key);
    } else if (key > root->key) {
        root->right = insert(root->right, key);
    } else {
        root->count++;
    }
    return root;
}

int find(struct node *root, int key) {
    while (root != 0 && root->key != key) {
        if (key < root->key) {
            root = root->left;
        } else {
            root = root->right;
        }
    }
    if (root == 0) {
        return 0;
    }
    return root->count;
}

// Strings the nodes together through their right links, in preorder.
struct node *flatten(struct node *root, struct node *rest) {
    if (root == 0) {
        return rest;
    }
    root->right = flatten(root->left, flatten(root->right, rest));
    return root;
}

struct node *merge(struct node *a, struct node *b) {
    struct node head;
    struct node *last = &head;
    while (a != 0 && b != 0) {
        if (a->key < b->key) {
            last->right = a;
            a = a->right;
        } else {
            last->right = b;
            b = b->right;
        }
        last = last->right;
    }
    last->right = a;
    if (a == 0) {
        last->right = b;
    }
    return head.right;
}

struct node *sort(struct node *list) {
    if (list == 0 || list->right == 0) {
        return list;
    }
    struct node *slow = list;
    struct node *fast = list->right;
    while (fast != 0 && fast->right != 0) {
        slow = slow->right;
        fast = fast->right->right;
    }
    struct node *rest = slow->right;
    slow->right = 0;
    return merge(sort(list), sort(rest));
}

int main(void) {
    long hits = 0;
    unsigned long check = 0;
    for (int round = 0; round < 200; round++) {
        struct node *root = 0;
        for (int i = 0; i < 4000; i++) {
            root = insert(root, next_random() % 10000);
        }
        for (int i = 0; i < 8000; i++) {
            hits += find(root, next_random() % 10000);
        }
        struct node *list = sort(flatten(root, 0));
        while (list != 0) {
            struct node *rest = list->right;
            check = check * 31 + (unsigned long)(list->key * list->count);
            free(list);
            list = rest;
        }
    }
    printf("%ld\n", hits);
    printf("%lu\n", check);
    return 0;
}
