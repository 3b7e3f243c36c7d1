/* No library: it prints through Linux's `write`, and is also built for the host to say what it should print. */
typedef unsigned long long u64;

#ifdef __mips__
static void put(const char *text, int length) {
  register long v0 asm("$2") = 4004, a0 asm("$4") = 1, a1 asm("$5") = (long)text, a2 asm("$6") = length;
  asm volatile("syscall" : "+r"(v0) : "r"(a0), "r"(a1), "r"(a2) : "$7", "memory");
}
#else
#include <unistd.h>
#define put(text, length) (void)!write(1, text, length)
#endif

static void show(int value) {
  char digits[12], *at = digits + 12;
  unsigned rest = value < 0 ? -(unsigned)value : (unsigned)value;
  *--at = '\n';
  do *--at = '0' + rest % 10; while (rest /= 10);
  if (value < 0) *--at = '-';
  put(at, digits + 12 - at);
}

struct __attribute__((packed)) record { signed char tag; int value; unsigned low : 5, high : 11; short last; };
struct record records[9];
int numbers[40];
volatile int seed = 12345;

static int next(void) { return seed = seed * 1103515245u + 12345; }
static int ascending(int a, int b) { return a < b; }
int (*volatile before)(int, int) = ascending;

void sort(int *list, int count) {
  if (count < 2) return;
  int kept = 0, pivot = list[count - 1];
  for (int i = 0; i < count; i++)
    if (i == count - 1 || before(list[i], pivot)) {
      int other = list[kept];
      list[kept++] = list[i];
      list[i] = other;
    }
  sort(list, kept - 1);
  sort(list + kept, count - kept);
}

__attribute__((noinline)) int apply(int operation, int a, int b) {
  switch (operation) {
    case 0: return a / b;
    case 1: return a % b;
    case 2: return (unsigned)a / (unsigned)b;
    case 3: return (unsigned)a << 7 | (unsigned)a >> 25;
    case 4: return __builtin_clz(b) + (signed char)a + (short)b;
    case 5: return __builtin_bswap32(a);
    case 6: return a < b ? a : b;
    default: return (long long)a * b >> 32;
  }
}

int main(void) {
  u64 sum = 0;
  for (int i = 0; i < 40; i++) numbers[i] = next() >> (i % 20);
  sort(numbers, 40);
  for (int i = 0; i < 40; i++) {
    show(apply(i % 8, numbers[i], numbers[39 - i] >> 9 | 1));
    sum += (u64)(unsigned)numbers[i] * (unsigned)seed;
    struct record *record = records + i % 9;
    record->tag += i;
    record->value ^= numbers[i];
    record->high = record->low + numbers[i];
    record->low += i;
    record->last -= record->high;
  }
  for (int i = 0; i < 9; i++) show(records[i].value / 7 + records[i].tag + records[i].last);
  show(sum >> 32);
  show(sum);
  return 0;
}
