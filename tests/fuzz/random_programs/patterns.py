"""Code that a pass of the optimizer or the instruction selector looks for, and its near misses.

A hole stands for the same text wherever it appears in one pattern; expressions.py fills them.

    $x $y  a variable or place    $e $f  an expression    $c $d  a condition
    $k $m  a constant             $n  a count below 32    $N  a power of two
    $r $s  a real                 $v $w  a local to write $L  a place to write
    $T     an integer type        $W  one of 32 or 64 bits
    $o     an operator that associates     $q $Q  a comparison     $D  a divisor
    $i $j  a new name             $A $B  one of the two rows       $E  their element type
    $P     a pointer to four such elements $b  a bound from 0 to 63
"""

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
"""

INTEGER, CONDITION, PURE, WRITING = (
    table.strip().split("\n") for table in (INTEGER, CONDITION, PURE, WRITING)
)
