# Pi in double precision, by Gauss and Legendre's iteration. Each round doubles the correct digits.
        .data
one:    .double 1.0
half:   .double 0.5

        .text
main:   l.d    $f2, one             # a
        l.d    $f20, half
        sqrt.d $f4, $f20            # b
        mul.d  $f6, $f20, $f20      # t
        mov.d  $f8, $f2             # p
        li     $s0, 3

round:  add.d  $f10, $f2, $f4
        mul.d  $f4, $f2, $f4
        mul.d  $f10, $f10, $f20     # The next a is the arithmetic mean,
        sqrt.d $f4, $f4             # and the next b the geometric one.
        sub.d  $f14, $f2, $f10
        mov.d  $f2, $f10
        mul.d  $f14, $f14, $f14
        mul.d  $f14, $f14, $f8
        add.d  $f8, $f8, $f8
        sub.d  $f6, $f6, $f14

        add.d  $f12, $f2, $f4       # (a + b)^2 / 4t
        mul.d  $f12, $f12, $f20
        mul.d  $f12, $f12, $f12
        div.d  $f12, $f12, $f6
        li     $v0, 3
        syscall
        li     $a0, 10
        li     $v0, 11
        syscall
        addi   $s0, $s0, -1
        bnez   $s0, round

        li     $v0, 10
        syscall
