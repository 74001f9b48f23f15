"""Code that a pass of the optimizer or the instruction selector looks for, and its near misses.

A hole stands for the same text wherever it appears in one pattern; expressions.py fills them.

    $x $y  a variable or place    $e $f  an expression    $c $d  a condition
    $k $m  a constant             $n  a count below 32    $N $M  a power of two
    $r $s  a real                 $v $w  a local to write $L  a place to write
    $T     an integer type        $W  one of 32 or 64 bits
    $o     an operator that associates     $q $Q  a comparison     $D  a divisor
    $F     a real type            $u  a shade, which is an enumeration     $h  a character
    $i $j $l  a new name          $A $B  one of the two rows       $E  their element type
    $P     a pointer to four such elements $b  a bound from 0 to 63 $t  a constant one from 15

The functions that they call are in helpers.py.
"""

import re
from typing import NamedTuple

ROW_LENGTH = 72
TEXT_LENGTH = 16

INTEGER = """
($x + $k) $o $m
($x $o $k) $o $m
($x + $y) - $y
$x - ($x + $y)
$x - ($x - $y)
($x - $y) + $y
(($T)($k) - $x) + $m
$x + (-$y)
-($x - $y)
-(-($W)($x))
(-$x) * $k
($x ^ $y) ^ $y
$x $o $x
$x * $N + $y + $k
($x * $k) + $y
($x << $n) >> $n
($x >> $n) >> 7
($x << $n) << 25
($x >> $n) & ($N - 1)
($W)($x) >> $n
(i64)($x) << ($y & 63)
(u64)($x) >> ($y & 63)
(i64)($x) >> ($n + 32)
((u64)($x) >> ($n + 32)) & $k
((u32)($x) << $n) | ((u32)($x) >> ((32 - $n) & 31))
((u32)($x) << 7) $o ((u32)($x) >> 25)
((u64)($x) << ($y & 63)) | ((u64)($x) >> ((64 - $y) & 63))
((u32)($x) >> ($y & 31)) | ((u32)($x) << ((-$y) & 31))
$x & (~$y)
($x >> ($y & 31)) & 1
$x | ((i64)(1) << ($y & 63))
($T)(($W)($x))
($W)(($T)($e))
($W)(($T)($x & $k))
(i32)((i64)($x) $o (i64)($y))
($x / $D) $o ($x % $D)
($x & $k) / $D
($T)($x) % $D
(($W)($x) >> $n) / $D
$x / (($y | 2) & (-2)) + $x % (($y | 2) & (-2))
$e / (($y & 15) + 1)
$e % (($y & 255) - 300)
llabs((i32)($x))
$x * 6364136223846793005 + $k
(-(i64)($x)) * 11
(u64)((real)((u32)($x)) * 4294967295.0)
($T)(whole_($r))
(i32)((real)((i16)($x)) * 2.5)
((u32)($x) << ($y & 31)) $o ((u32)($x) >> ((32 - $y) & 31))
((u32)($x) << ((u32)($y) & 31)) ^ ((u32)($x) >> ((-(u32)($y)) & 31))
((u64)($x) << ((u64)($y) & 63)) + ((u64)($x) >> ((64 - (u64)($y)) & 63))
($x & 7) % 7 + ($x & 15) % 16 + ($x & 3) / 3
(i64)($x) * 81985529216486895
(u64)((u32)($x) $o (u32)($y))
(i64)((i32)($x) + $k)
(($W)($x) $o $k) >> $n
(($T)($x) & $k) * $N >> $n
(i64)($A[(i32)((($x & 7) | 1073741824) * 4)])
(i64)($A[(i32)((($x & 7) | 2147483640) + 2147483647 + 9)])
(i64)($A[(u8)(($x & 7) + 254) & 63])
length(words_[$x & 3]) + compare(words_[$x & 3], words_[$y & 3])
$h - LETTER('ب')
peek_($P)
through_($x)
rotate_($x, $y, $r, 0.5, $x & 3)
hand_on_($x, $y, $k, $r, $y & 3)
total_($x & 3, (i32)($y), (real)($r), 7, 0.5, (i32)($x), (real)($s))
"""

REAL = """
-$r
sqrt($r)
$r + 0.0
$r - 0.0
0.0 - $r
$r * 0.0
$r * (-1.0)
$r * 2.0
$r / 4.0
$r / 3.0
pow((real)((i16)($x)) / 4.0, 2.0)
$r - $r
$r / $r
($r + 0.1) + 1000000.125
-($r - $s)
($F)((u64)($x))
($F)(($T)($x))
"""

CONDITION = """
$x $q $k
$x $q $y
($T)($x) $q ($T)($y)
($T)($x) $q $k
($T)($k) $q $x
$x $q 0
($x & $N) == $N
($x & $k) $q 0
($x % $N) == 0
($x - $y) $q 0
($x + $k) $q $m
($x + 1) $q $x
$x $q $k && $x $Q $m
$x $q $k || $x $Q $m
($x $q $k) & ($x $Q $m)
($x $q $k) | ($x $Q $m)
$x >= 0 && $x < $N
$x $q $y && $x $Q $y
($x $q $y) $Q ($y $q $k)
$y != 0 && $y + 1 != 0 && ($x / $y) $q $k
$r $q $s
!($r $q $s)
$r $q 0.0
$r $q $r
$x == $n || $x == 9 || $x == 32 || $x == $t
$x != $t && $x != 64 && $x != $n && $x != $k
$u == light
$h $q LETTER('€')
$h $q LETTER('A')
($W)($x) + $k $q ($W)($y) + $k
(($W)($x) ^ $k) $q $m
(-($W)($x)) $q $k
($W)($x) * $N $q 0
(i32)(($T)($x)) $q $k
"""

# These write only locals.
PURE = """
if ($x $q $v) $v = $x;
if ($v < 0) $v = -$v;
if ($c) $v++;
if ($c) $v = $k; else $v = $m; if ($v $q $k) $w += $e;
if ($c) { $v = $x; $w = $e; } else $v = $y;
{ boolean $i = $c; if ($i) $v += $e; $w = $w ^ ($y); if (!$i) $w -= $x; }
if ($x $q $y) $v += $k; if ($x $Q $y) $w = $w ^ ($e);
if ($v $q $k) { if ($v $Q $m) $w += $v / $D; else $w = $w ^ ($v % $D); }
if ($v >= 0) $w += $v / $D + (i64)($v) % $N;
if (($v & ($N - 1)) == 0) $v = $v / $N; else $v = $v * 3 + 1;
{ $T $i = $v; $v = $w; $w = $i; }
{ real $i = $r; real $j = $s; if ($i $q $j) $i = $j; $v += bits_($i); }
{ real $i = $r; if ($i $q 0.0) $i = -$i; $v = $v ^ (bits_($i)); }
for ($W $i = 0; $i < $b; $i++) { $T $j = $v; $v = $w; $w = $j $o $i; }
for ($W $i = 0; $i < $b; $i++) $v = ($v $o $A[$i]) $o $x;
for ($W $i = 0; $i < $b; $i += 2) $v += ($i * $k) ^ ($i * $x);
for ($W $i = 0; $i < 8; $i++) for ($W $j = 0; $j <= $i; $j++) $v += $A[$i * 8 + $j];
for ($W $i = 0; $i < 20; $i++) $v = $v ^ ($A[$i * 3 + 1] + $i);
for ($W $i = 0; $i < $b; $i++) { if ($A[$i] $q $v) $v = $A[$i]; if ($B[$i] $q $v) $v = $B[$i]; }
for ($W $i = $n; $i < $b; $i++) { }
{ $W $i = 0; while ($i < $b && $A[$i] $Q $x) $i++; $v += $i; }
{ $W $i = $x & 7; while (text_[$i] != 0) $i++; $v += $i; }
{ u8* $i = &text_[$x & 7]; while (*$i != 0) $i++; $v += $i - &text_[0]; }
{ $E* $i = $P; $E* $j = &$A[$n]; $v += ($i == $j) + *$j; }
{ $E $i[4] = {$x, $k, $y}; for ($W $j = 0; $j < 4; $j++) $v = $v * 3 + $i[$j]; }
{ $W $i = $k; if ($c) $i = $m; if ($i $q $k) $v += $e; else $w -= $i; }
{ $W $i = $x; if ($i > $k && $i <= $m) $v += $e; if ($i < 3 || $i > $N) $w = $w * 3 + $f; }
{ boolean $i = ($c) && ($d); if ($i) $v += $e; else $w += $f; }
{ $T $i[40] = {$x}; $i[$y & 1] = $k; $T $j[40] = {0}; $v += $j[$n] + $j[$x & 7] + $i[1]; }
{ $E $i[3][5] = {{$x, 2}, {3, $y}, {$k}}; for ($W $j = 0; $j < 3; $j++) $v += $i[$j][$y & 1]; }
{ i64 $j = $x & 7; for (i64 $i = 0; $i < $b; $i++) $v += $A[$i + $j] $o (($i $o $j) $o $w); }
for (i64 $i = (u16)($x); $i != 0; $i = $i / 10) $v += $i % 10;
switch ($u) { case black: $v += $e; case light: $w = $w ^ ($x); break; case white: $v = $k; }
switch ($h) { case LETTER('A'): $v += $e; break; case LETTER('ب'): $w += 1; default: $v -= $x; }
switch ($h) { case LETTER('A'): case LETTER('z'): $v += $e; break; case 0: $w += 1; }
switch ($x) { case 1: case 4: case 9: case 63: $v += $e; break; case 2: case 32: $w -= $y; }
switch ($x) { case -3: case 0: case 7: case 60: case 61: $v += $e; break; default: $w += 1; }
{ $W $j = $x; $W $l = $y; for ($W $i = 0; $i < $b; $i++) { $v += $i; if ($j $q $k) break;
    $w = $w * 3 + $v; if ($l $Q $j) break; if ($A[$i] $q $l) break; } }
{ $W $j = $x; $W $i = 0; while ($j $q $k && $i < $b) { $i++; if ($c) continue; $v += $i; } }
{ text $j = join(words_[$x & 3], words_[$y & 3]);
    for ($W $i = 0; $i < length($j); $i++) $v = $v * 3 + $j[$i]; release($j); }
{ struct Node_* $j = null; for ($W $i = 0; $i < ($x & 7); $i++) $j = push_($j, $i * $y);
    for (struct Node_* $i = $j; $i != null && $i->m1 != null; $i = $i->m1) $i->m1->m0 += $i->m0;
    $v += drain_($j); }
{ $E* $j = fresh_($x); for ($W $i = 0; $i < ($y & 3); $i++) { $E* $l = fresh_($k);
    *$l += *$j + $i; $v += *$j; free($j); $j = $l; } $w += *$j; free($j); }
{ $E* $j = fresh_($k); $E* $l = fresh_($k); *$j += $x; $v += *$l - *$j; free($j); free($l); }
{ $T* $j = malloc(8); *$j = $x; for ($W $i = 1; $i < ($y & 7); $i++) {
    $j = realloc($j, 8 * $i + 8); $j[$i] = $j[$i - 1] + $i; $v += $j[$i]; } free($j); }
{ $E* $j = null; if ($c) $j = $P; for ($W $i = 0; $i < $b; $i++) if ($j != null) $v += $j[1] ^ $i; }
{ $E* $j = null; i32 $l = $x & 3; if ($l > 0) $j = $P;
    for (i32 $i = 0; $i < $l; $i++) $v = $v * 3 + *$j; }
{ $E $l[4] = {$x, $y}; $E* $j = null; i64 $i = $y & 3; if ($i > 0) $j = &$l[0];
    for (i64 z = 0; z < $i; z++) $j[z + 1] = $j[z] + $x; $v += $l[2]; }
{ $E $l = $x; $E* $j = null; if ($c) $j = &$l;
    for ($W $i = 0; $i < $b; $i++) if ($j != null) *$j += $i; $v += $l; }
{ $E* $j = null; if ($c) $j = $P; if ($j != null) $v = *$j; else $v = $k; }
{ $E* $j = &$A[$n]; if ($j != null) $v += $e; $E $l = $x; if (&$l == null) $w = 0; }
{ $W $j = $y & 1; for ($W $i = 0; $i < $b; $i++) if ($j != 0) $v += ($W)($k) / $j + $i; }
{ i64 $j = $y & 3; for ($W $i = 0; $i < $j; $i++) $v += quotient_($k, $j) + $m % $j; }
{ i32 $j = $y & 1; if ($j != 0) $v = $x / $j; }
{ $T $i = $x; $T $j = $y; $T $l = $k; for (i32 z = 0; z < $b; z++) { $T t = $i; $i = $j; $j = $l;
    $l = t; } $v += $i - $j * 2; }
{ $F $i = $r; $F $j = $s; for (i32 z = 0; z < $b; z++) { $F t = $i; $i = $j; $j = t; }
    $v += bits_($i - $j); }
{ $W $j = $x; $W $l = 0; for ($W $i = 0; $i < $b; $i++) { $l = $j; $j = $j * 3 + 1;
    } $v += $l - $j; }
{ $F $i = $r; $F $j = $s; if ($i $q $j) $v += $e; if ($i $Q $j) $w = $w * 3 + $f; }
{ u32 $j = -3 - ($x & 1); for (u32 $i = $j; $i != 2; $i++) $v += $A[$i - $j] + ((u64)($i) >> 9); }
for (i32 $i = 2147483645 - ($x & 1); $i > 0; $i++) $v += ((i64)($i + 1) >> 9) + $A[$i & 7];
{ i32 $j = 2147483647 - ($y & 1); i32 $l = 0; for (i32 $i = 2147483645; $i <= $j; $i++) {
    $v += (i64)($i) >> 9; if (++$l > 4) break; } }
{ i32 $j = -2147483647 - ($y & 1); i32 $l = 0; for (i32 $i = $j + 3; $i > $j; $i -= 2) {
    $v += (i64)($i) >> 9; if (++$l > 4) break; } }
{ i32 $j = 2147483647 - ($y & 1); i32 $i = 2147483644 + ($x & 1); i32 $l = ($x & 1) + 1;
    while ($i <= $j) { $v += $A[(i64)($i) - 2147483644]; $i++; if (++$l == 5) break;
    } $w += (i64)($i) >> 9; }
{ i32 $i = 2147483644; i32 top = 2147483647 - ($y & 1);
    for (i64 $l = $x & 1; $l != 4 && $i <= top; $i++) {
    $v += $A[(i64)($i) - 2147483644]; $l++; } $w += (i64)($i) >> 9; }
for (u32 $i = 2147483645; $i < (u32)(2147483648 + ($x & 3)); $i++) { $v += (u64)($i) >> 9;
    if ((i32)($i) $q (i32)($y)) $w += 3; }
for ($W $i = $n & 3; $i < $t; $i += 3) $v += $A[$i];
for (i32 $i = $n & 1; $i < $t; $i += 2) $v = $v * 3 + $i;
{ $E $j = $x; for (i64 $i = 0; $i < $b; $i++) { $E $l = $A[$i]; if ($l $q $j) $j = $l;
    $l = $B[$i + 1]; if ($l $Q $j) $j = $l; } $v += $j; }
{ $F $j = $r; $F $l = $s; for ($W $i = 0; $i < $b; $i++) $j = ($j + $l) + ($F)(0.1);
    $v += bits_($j); }
{ $F $j = $r; for ($W $i = 0; $i < $b; $i++) $j = $j * ($F)($i + 1) * ($F)(0.3); $v += bits_($j); }
{ $W $i = $x; if (($i & ($N - 1)) == 0) $v += $i / $M; }
{ $W $i = $x; $W $j = $y; if ($i $q $j) $j = $k; if ($i $Q $j) $v = $m; $w += $j; }
{ $W $i = $x; $W $j = $y; $v += $i $q $j; $j = $A[$n]; $w += $i $Q $j; }
{ $F $j[64] = {0.0}; for ($W $i = 0; $i < $b; $i++) $j[$i] = -0.0; $v += bits_($j[$x & 3]); }
{ $W $i = $x; i32 $j = 1; if ($i > $n) { $j = 2; if ($i < 40) $w = $w / $D; } $v += $j; }
{ $W $i = $x; if ($i >= -1) $v += $i / 7 + $i % 10; }
{ i32 $j = ($x & 7) + 1; for (i32 $i = 0; $i < ($y & 7); $i++) for (i32 $l = 0; $l < $j; $l++)
    $v = $v * 3 + $A[$i * $j + $l] - $B[$l * $j + $i + 1]; }
{ i32 $j = $x & 3; for (i32 $i = 15; $i > ($y & 7); $i--) $v += $A[70 - $i * $j] + $A[$i]; }
{ i32 $j = ($x & 1) << 30; for (i32 $i = 0; $i < $b; $i++) { $w += $B[$i];
    if (($i & 3) == 0) $v += $A[$i * $j + $i]; } }
{ struct Odd_ $i = {.m0 = {$x, $y, $k}}; $i = odd_(odder_($i, $x), $y);
    $v += $i.m0[$y & 1] - $i.m0[2]; }
{ struct Wide_ $i = {.m0 = $x, .m1 = $y}; $i = turn_($i, &$i); $v += $i.m0 + $i.m1 * 3 - $i.m2; }
{ i64 $i = $x; $v += climb_(&$i, $y & 3); }
{ $E $i = $x; $E* $j = same_(&$i); $i += 1; *$j = *$j $o $y; $v += $i; poke_(&$i, $k); $w += $i; }
{ $E $i[4] = {$x, $y}; $i[1] = $k; $v += peek_(&$i[$y & 1]); $i[1] = $m; $w += peek_(&$i[1]); }
{ $T $i[80] = {0}; $v += $i[$n]; $i[$x & 3] = $y; $w += $i[2]; }
{ $W $i[2] = {$x, $y}; u8* $j = (u8*)(&$i[0]); $j[$n & 7] = $k; $v += $i[0] + $j[$y & 7] - $i[1]; }
{ $W $i = $x; u8* $j = (u8*)(&$i); $j[$n & 3] = $y; $v += $i + $j[1]; }
for ($W $i = 0; $i < 3; $i++) { $T $j[4] = {$x}; $v += $j[$y & 3]; $j[$i + 1] = $k;
    $w += $j[$x & 3]; }
"""

WRITING = """
if ($c) $L = $x; else $L = $e;
$L = $e; if ($c) $L = $f;
$L = $x; ($P)[1] = $e; $v += $L;
$v = $L; ($P)[0] = $e; $L = $v;
text_[$x & 15] = $e;
for ($W $i = $n; $i < $b; $i++) $A[$i] = $k;
for ($W $i = 0; $i < 64; $i++) $A[$i + 3] = 0;
for ($W $i = 0; $i < $b; $i++) $A[$i] = -1;
for ($W $i = 0; $i < $b; $i++) $A[$i + 1] = $B[$i];
for ($W $i = $n; $i <= $b; $i++) $A[$i] = $B[$i + 2];
{ $E* $j = $P; for ($W $i = 0; $i < ($x & 3); $i++) $j[$i] = $A[$i]; }
for ($W $i = 1; $i < $b; $i++) $A[$i] = $A[$i - 1] $o $x;
for ($W $i = 1; $i <= $b; $i++) { $A[$i] = $A[$i - 1] + $B[$i]; $L = $e; }
for (i64 $i = $b; $i > 0; $i--) { $A[$i - 1] = $A[$i] $o $k; if ($c) $B[$i] += 1; }
for ($W $i = 2; $i < $b; $i += 2) $A[$i] = $A[$i - 2] + $A[$i - 1];
for ($W $i = 0; $i < $b; $i++) $L += $A[$i];
for ($W $i = 0; $i < $b; $i++) { if ($A[$i] $q $x) $L = $L ^ ($i); if ($c) break; }
{ $E* $j = $P; for ($W $i = 0; $i < $b; $i++) { $j[1] += $i; $v = $v ^ ($A[$i]); } }
{ $E* $j = $P; for ($W $i = 0; $i < $b; $i++) { $A[$n] += $j[$i & 3]; } }
for ($E* $i = &$A[$n]; $i < &$A[40]; $i++) *$i = *$i $o $x;
for ($W $i = 0; $i < 48; $i++) { $A[$i] = $B[$i] $o $v; $v += $i; }
{ i64 $j = $x & 7; for (i64 $i = 0; $i < $b; $i++) $A[$i + 1] = $A[$i] $o $B[$j]; }
for (i64 $i = 0; $i < $b; $i++) { $v += $A[$i]; $A[$i + 1] = $e; $L = $v; }
{ $E* $j = $P; for (i64 $i = 0; $i < 3; $i++) { $j[$i + 1] = $j[$i] + $x; $A[$n] += 1; } }
{ $E* $i = malloc(64); $E* $j = $P; $i[0] = $x; if ($c) $j = $i; *$j = $e; $v += *$i; free($i); }
memset(&$A[$n], $k & 255, ($x & 7) * sizeof($E));
memset(&$A[$n], 0, 5 * sizeof($E));
memcpy(&row_[$n], &other_[$x & 31], ($n + 1) * sizeof($E));
$v += get_(); relay_($x); $w += get_();
hidden_ = $x; $v += get_(); hidden_ = $y; $w += hidden_; relay_($k); $w += hidden_;
for ($W $i = 0; $i < $b; $i++) { hidden_ += $i; $v += get_(); }
for ($W $i = 0; $i < $b; $i++) { $v += hidden_; relay_($i); }
for ($W $i = 0; $i < $b; $i++) { $v += get_(); hidden_ += 2; relay_($i); }
{ $E* $j = $P; $v += *$j; bump_(); $w += *$j; *$j = $x; $v += first_(); *$j = $y; }
{ $E* $j = &row_[$x & 1]; for ($W $i = 0; $i < $b; $i++) { $v += first_(); *$j += 1; } }
{ $E* $j = &$A[$x & 1]; for ($W $i = 0; $i < $b; $i++) { $v += $A[1]; poke_($j, $i); } }
{ $E* $j = same_(&$A[$x & 1]); $A[1] = $k; *$j = $y; $v += $A[1]; $A[1] = $x; $w += *$j;
    $A[1] = 2; }
{ u8* $j = (u8*)(&$A[1]); $A[1] = $x; $j[$n & 3] = $y; $v += $A[1]; $j[0] = $k; $A[1] += 1; }
{ u8* $j = (u8*)(&$A[1]); for ($W $i = 0; $i < $b; $i++) { $A[1] += $x; $v += $j[$n & 3]; } }
$A[($x & 3) * 2] = $k; $A[($y & 3) * 2 + 2] = $m; $A[($y & 1) * 3 + 1] = 9; $v += $A[($x & 3) * 2];
for (i64 $i = 0; $i < $b; $i++) { $A[$i + 1] = $A[$i] + $x; $B[$i + ($y & 1)] = $i; }
for (i64 $i = 0; $i < $b; $i++) { $v += $A[$i]; if ($i & 2) $A[$i + 1] = $v; }
{ i64 $j = $x & 3; for (i64 $i = 0; $i < $b; $i++) $A[$i + $j] = $A[$i + 1]; }
{ $E* $j = &$A[$x & 3]; for (i64 $i = 0; $i < $b; $i++) $j[$i] = $B[$i]; }
if ($c) $A[$x & 7] = $k; else $A[$y & 7] = $m;
{ i64 $j = $x & 7; if ($c) $A[$j] = $k; else $A[$j * 2] = $m; }
{ i64 $j = ($x & 3) * (-6148914691236517205); hide_(&$j); i64 $l = $j;
    $A[1] = $k; $A[$l * 3] = $y; $v += $A[1]; }
{ struct Wide_ $i[2] = {{.m0 = 1}}; i64 $j = ($x & 1) - 576460752303423488; hide_(&$j);
    $i[1].m0 = $k; $i[$j + 576460752303423488].m0 = $y; $v += $i[1].m0; }
{ $E* $j = hide_(&$A[$x & 3]); $E* $l = hide_(&$B[$y & 3]);
    for ($W $i = 0; $i < $b; $i++) $j[$i] = $l[$i]; }
for ($W $i = $b; $i > ($x & 3); $i--) $A[$i + ($n & 1)] = $B[$i - 1];
for (i32 $i = $b; $i >= (i32)($x & 3); $i--) $A[$i + ($n & 3)] = $A[$i + 2];
for (i64 $i = $x & 3; $i <= $b; $i++) $A[$i + ($n & 3)] = $A[$i + 1];
for (i32 $i = $b; $i >= $n; $i--) $A[$i] = 0;
for ($W $i = 0; $i < $b; $i++) { hidden_ += $i; if ($c) relay_($i); $v += hidden_; }
for ($W $i = 0; $i < $b; $i++) { row_[1] += $x; if ($A[$i] $q $y) bump_(); }
{ $E $l = $x; for (i64 $i = 0; $i < 60; $i += 5) { $E* $j = &$A[$i]; $j[1] = $j[1] $o $l;
    $j[0] = $j[0] $o $k; $j[2] = $j[2] $o $l; $j[3] = $j[3] $o $m; $v += $j[$n & 3]; } }
for (i64 $i = 0; $i < 60; $i += 3) { $E* $j = &$A[$i]; $E* $l = &$B[$i + ($n & 3)];
    $j[0] = $j[0] $o $l[0]; $j[1] = $l[1] $o $j[1]; $j[2] = $j[2] $o $l[2]; $j[3] += $l[3]; }
{ $T $l[24] = {$x, $y, $k, 5, $m, 9, 1, $x}; for (i64 $i = 0; $i < ($x & 3) + 1; $i++) {
    $T* $j = &$l[$i * 5]; $T z = $j[4]; $j[0] = ($j[0] >> 3) - z; $j[1] = ($j[1] >> 3) - z;
    $w += $j[1]; $j[2] = ($j[2] >> 3) - z; $j[3] = ($j[3] >> 3) - z; $v += $j[$n & 3]; }
    $v += $l[$y & 7]; }
{ $F $l[40] = {$r, $s, 0.5, 3.0, $s, 7.0, $r}; for (i64 $i = 0; $i < ($x & 3) + 1; $i++) {
    $F* $j = &$l[$i * 7]; $F z = $j[2] * $j[6] + 1; $F t = $j[3] * $j[6] + 2; $j[3] = t; $j[2] = z;
    $j[0] = $j[0] - z / 3; $j[1] = $j[1] - t / 7; $v += bits_($j[$n & 3]); }
    $w += bits_($l[$y & 7]); }
if ($c) $A[2] = $x; else $B[2] = $y;
{ struct Wide_ $i = turn_(wide_, &wide_); wide_ = turn_($i, &wide_); $v += wide_.m0 - wide_.m2; }
"""

# What only C can say.
C_INTEGER = """
($c) ? $x : $e
!($c) ? $k : $m
$x $q $y ? $x : $y
$x < 0 ? -$x : $x
(($c) ? ($d) != 0 : $x $q $y)
*(($c) ? $P : &$A[$n])
(i32)((float)((i16)($x)) * 2.5f)
(u64)((float)((u32)($x)) * 2147483648.0f)
strlen((char*)&text_[$x & 7])
memcmp(&$A[$n], &$B[$x & 31], $y & 7) > 0
memchr(text_, $x & 3, $y & 15) != null
(($T[]){$x, $k, $y})[(u32)($y) % 3]
(signed char)"ab\\377\\0cdef"[$x & 7]
*(volatile $E*)$P
!isalpha((u8)($x)) + 2 * !isdigit((u8)($x)) + 4 * !isspace((u8)($x)) + 8 * !isxdigit((u8)($x))
!isupper($x & 127) + 2 * !islower($x & 127) + 4 * !isalnum($x & 127) + 8 * !isprint($x & 127)
tolower((u8)($x)) - (u8)(toupper(($y & 127) - 1))
"""

C_REAL = """
fabs($r)
fabsf($r)
sqrtf($r)
floor($r)
(float)($r)
(float)((real)((float)($r)) * (real)((float)($s)))
($c) ? $r : $s
$r $q $s ? $r : $s
$r $q 0 ? -$r : $r
"""

C_PURE = """
{ $W $i = 0; do { if ($c) continue; $v += $e; } while (++$i < $b); }
{ i32 $i = $x & 15; switch ($i & 3) { do { case 0: $v += $e; case 3: $w ^= $v; case 2: $v *= 3;
    case 1: $w += $i; } while (($i -= 4) > 0); } }
{ i32 $i = $x & 3; if ($c) goto $l; for ($i = 0; $i < $b; $i++) { $v += $A[$i];
    $l: $w ^= $i * $k; } }
{ for ($W $i = 0; $i < 8; $i++) for ($W $j = 0; $j < 8; $j++) if ($A[$i * 8 + $j] $q $x) {
    $v += $i * $j; goto $l; } $v = $k; $l:; }
{ struct { signed a : 3; unsigned b : 13; boolean c : 1; signed d : 20; } $i = {$x, $y, $k, $m};
    $i.b += $v; $i.a--; $i.d ^= $i.b; $w += $i.a + $i.b * $i.c - $i.d; }
{ volatile $T $i = $x; for ($W $j = 0; $j < ($y & 7); $j++) $v += $i, $i += 2; }
{ $E *$i = &$A[$n], *$j = $i + ($x & 31); while ($i != $j) $v = $v * 3 + *$i++; }
{ $T* $i = calloc(4, sizeof *$i); $i[$x & 3] = $y; $v += $i[$n & 3]; free($i); }
{ $T $i = $x; $i <<= $n & 7; $i |= $y; $i >>= $y & 7; $i /= $D; $i %= $D; $v += $i; }
{ static const $E $l[2] = {1, 2}; for ($W $i = 0; $i < $b; $i++) { if (text_[16]) *($E*)$l += 1;
    $v += $l[$i & 1]; } }
{ union { float f; u32 u; u16 h[2]; } $i = {(i16)($x)}; $i.h[0] = $y; $v += $i.u + bits_($i.f); }
"""

C_WRITING = """
memmove(&$A[$n], &$B[$x & 31], ($y & 15) * sizeof($E));
{ $E *$i = &$A[$n & 7], *$j = &$B[$x & 7]; for (i32 $l = $b; $l--;) *$i++ = *$j++; }
$v += strlen((char*)text_); text_[$x & 3] = $y; $w += strlen((char*)text_);
for ($W $i = 0; $i < strlen((char*)text_); $i++) { $v += $i; text_[$x & 15] = $i & 3; }
{ u8* $j = calloc(16, 1); u8* $l = $j; $j[0] = $j[1] = $j[2] = 1; if ($c) $l = text_;
    for ($W $i = 0; $i < strlen((char*)$l); $i++) { $v += $i; text_[$x & 15] = $i & 3; } free($j); }
*(($c) ? &$A[$n] : $P) ^= $e;
"""


class Patterns(NamedTuple):
    integer: list
    real: list
    condition: list
    pure: list
    writing: list


def entries(table):
    """An indented line continues the one before."""
    return re.sub(r"\n +", " ", table).strip().split("\n")


FOR_BOTH = Patterns(*map(entries, (INTEGER, REAL, CONDITION, PURE, WRITING)))
FOR_C = FOR_BOTH._replace(
    integer=FOR_BOTH.integer + entries(C_INTEGER) * 2,
    real=FOR_BOTH.real + entries(C_REAL) * 2,
    pure=FOR_BOTH.pure + entries(C_PURE) * 3,
    writing=FOR_BOTH.writing + entries(C_WRITING) * 3,
)
