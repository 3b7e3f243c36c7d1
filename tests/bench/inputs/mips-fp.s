# For ever: y = a * x + y over 64 doubles, then the length of y, by which y is scaled in the next round.
        .data
x:      .space 512
y:      .space 512
        .text
main:   la     $s0, x
        addiu  $s1, $s0, 512
        move   $t0, $s0
fill:   mtc1   $t0, $f0
        cvt.d.w $f0, $f0
        s.d    $f0, 0($t0)
        addiu  $t0, $t0, 8
        bne    $t0, $s1, fill
        li.d   $f20, 1.0e-9
        li.d   $f22, 1.0
        mov.d  $f24, $f22

round:  move   $t0, $s0
        sub.d  $f10, $f22, $f22
next:   l.d    $f2, 0($t0)
        l.d    $f4, 512($t0)
        mul.d  $f2, $f2, $f20
        mul.d  $f4, $f4, $f24
        addiu  $t0, $t0, 8
        add.d  $f4, $f4, $f2
        mul.d  $f6, $f4, $f4
        s.d    $f4, 504($t0)
        add.d  $f10, $f10, $f6
        bne    $t0, $s1, next
        sqrt.d $f10, $f10
        div.d  $f24, $f22, $f10
        b      round
