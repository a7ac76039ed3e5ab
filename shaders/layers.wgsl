// The map's layers. A constant lets the compiler unroll the loops over them.
override LAYER_COUNT: i32 = 1;
