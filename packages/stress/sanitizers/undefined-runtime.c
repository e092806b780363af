// What code compiled with -fsanitize=undefined calls. Each handler's first argument begins with a place in the source.
#include "core/kernel.h"

#pragma clang diagnostic ignored "-Wunused-parameter"

void record_finding(const char *what, const char *file, u32 line, u32 address, u32 size);

typedef struct {
  const char *file;
  u32 line, column;
} Place;

// WebAssembly checks the number of arguments, so each must be declared.
#define HANDLER(name, what, ...)                                                                                       \
  void __ubsan_handle_##name(const Place *place, ##__VA_ARGS__) {                                                      \
    record_finding(what, place->file, place->line, 0, 0);                                                              \
  }

HANDLER(add_overflow_abort, "signed overflow in a sum", u32 a, u32 b)
HANDLER(sub_overflow_abort, "signed overflow in a difference", u32 a, u32 b)
HANDLER(mul_overflow_abort, "signed overflow in a product", u32 a, u32 b)
HANDLER(negate_overflow_abort, "signed overflow in a negation", u32 a)
HANDLER(divrem_overflow_abort, "integer division by zero, or its overflow", u32 a, u32 b)
HANDLER(shift_out_of_bounds_abort, "shift out of range", u32 a, u32 b)
HANDLER(out_of_bounds_abort, "index out of bounds", u32 index)
HANDLER(type_mismatch_v1_abort, "null, misaligned or too small object", u32 pointer)
HANDLER(pointer_overflow_abort, "pointer arithmetic that wraps or starts from null", u32 base, u32 result)
HANDLER(float_cast_overflow_abort, "float outside its integer type", u32 value)
HANDLER(load_invalid_value_abort, "invalid bool or enum", u32 value)
HANDLER(vla_bound_not_positive_abort, "array length that is not positive", u32 length)
HANDLER(invalid_builtin_abort, "zero given to clz or ctz")
HANDLER(nonnull_arg_abort, "null argument")
HANDLER(builtin_unreachable, "unreachable code reached")
