# Reads a float and a double, and prints what each kind of instruction makes of them.
        .data
tenth:  .float 0.1
third:  .double 0.333333333333333333
saved:  .double 0.0, 0.0

        .text
main:   move  $s7, $ra
        li    $v0, 6
        syscall
        mov.s $f20, $f0
        li    $v0, 7
        syscall
        mov.d $f22, $f0

        l.s   $f4, tenth
        add.s $f12, $f20, $f4
        jal   float
        sub.s $f12, $f4, $f20
        jal   float
        div.s $f12, $f20, $f4
        jal   float
        mul.s $f12, $f12, $f12
        jal   float
        neg.s $f12, $f20
        jal   float
        abs.s $f12, $f12
        sqrt.s $f12, $f12
        jal   float
        li.s  $f12, -2.5e10
        jal   float
        cvt.s.d $f12, $f22
        jal   float

        l.d   $f6, third
        mul.d $f12, $f22, $f6
        jal   double
        div.d $f12, $f6, $f22
        jal   double
        s.d   $f12, saved + 8
        la    $t0, saved
        ldc1  $f8, 8($t0)
        sub.d $f12, $f8, $f6
        jal   double
        cvt.d.s $f12, $f4
        jal   double
        li.d  $f12, 1.0e-7
        jal   double
        mfc1.d $t2, $f6
        mtc1.d $t2, $f12
        jal   double

        cvt.w.s $f0, $f20
        jal   word
        trunc.w.d $f0, $f22
        jal   word
        floor.w.s $f0, $f20
        jal   word
        ceil.w.d $f0, $f22
        jal   word
        cvt.d.w $f12, $f0
        jal   double

        c.lt.s $f20, $f4
        li    $t0, 1
        li    $t1, 2
        bc1f  skip
        li    $t0, 5
skip:   c.le.d $f6, $f22
        bc1t  on
        addi  $t0, $t0, 10
on:     c.eq.s $f4, $f20
        movt  $t0, $t1, 0
        mtc1  $t0, $f0
        jal   word
        jr    $s7

word:   mfc1  $a0, $f0
        li    $v0, 1
        j     print
float:  li    $v0, 2
        j     print
double: li    $v0, 3
print:  syscall
        li    $a0, 10
        li    $v0, 11
        syscall
        jr    $ra
