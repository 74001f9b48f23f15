// Numbers of thousands of digits: a factorial, Fibonacci numbers, their product and its digits.
int printf(const char *format, ...);

struct number {
    long length;
    long digits[6000];
};

struct number factorial;
struct number numbers[3];

void scale(struct number *a, long factor) {
    long carry = 0;
    for (long i = 0; i < a->length; i++) {
        long value = a->digits[i] * factor + carry;
        a->digits[i] = value % 1000000;
        carry = value / 1000000;
    }
    if (carry > 0) {
        a->digits[a->length] = carry;
        a->length++;
    }
}

// The second is at least as long as the first.
void add(struct number *result, struct number *a, struct number *b) {
    long carry = 0;
    for (long i = 0; i < b->length; i++) {
        long value = b->digits[i] + carry;
        if (i < a->length) {
            value += a->digits[i];
        }
        carry = 0;
        if (value >= 1000000) {
            value -= 1000000;
            carry = 1;
        }
        result->digits[i] = value;
    }
    result->digits[b->length] = carry;
    result->length = b->length + carry;
}

void multiply(struct number *result, struct number *a, struct number *b) {
    result->length = a->length + b->length;
    for (long i = 0; i < result->length; i++) {
        result->digits[i] = 0;
    }
    for (long i = 0; i < a->length; i++) {
        long carry = 0;
        for (long j = 0; j < b->length; j++) {
            long value = result->digits[i + j] + a->digits[i] * b->digits[j] + carry;
            result->digits[i + j] = value % 1000000;
            carry = value / 1000000;
        }
        result->digits[i + b->length] = carry;
    }
}

// The sum of the decimal digits of every group that is a multiple of 3 or 7.
long digest(struct number *a) {
    long sum = 0;
    for (long i = 0; i < a->length; i++) {
        if (a->digits[i] % 3 == 0 || a->digits[i] % 7 == 0) {
            for (long value = a->digits[i]; value > 0; value /= 10) {
                sum += value % 10;
            }
        }
    }
    return sum;
}

int main(void) {
    factorial.length = 1;
    factorial.digits[0] = 1;
    for (long i = 2; i <= 6500; i++) {
        scale(&factorial, i);
    }
    for (long i = 0; i < 2; i++) {
        numbers[i].length = 1;
        numbers[i].digits[0] = 1;
    }
    long sum = 0;
    for (long i = 0; i < 45000; i++) {
        add(&numbers[(i + 2) % 3], &numbers[i % 3], &numbers[(i + 1) % 3]);
        if (i % 50 == 0) {
            sum += digest(&numbers[i % 3]);
        }
    }
    multiply(&numbers[2], &factorial, &numbers[1]);
    printf("%ld\n", sum);
    printf("%ld\n", numbers[2].length);
    printf("%ld\n", digest(&numbers[2]));
    return 0;
}
