; For ever: y = a * x + y over 64 doubles, and then a new a from the sum of y.
        .data
x:      .space 512
y:      .space 512
small:  .double 1e-9

        .text
main:   addi    r1, r0, 512
fill:   movi2fp f0, r1
        cvti2d  f0, f0
        sd      x-8(r1), f0
        subi    r1, r1, 8
        bnez    r1, fill
        ld      f20, small
        movd    f22, f20

round:  addi    r1, r0, 512
        movd    f10, f20
next:   ld      f2, x-8(r1)
        ld      f4, y-8(r1)
        multd   f2, f2, f22
        addd    f4, f4, f2
        addd    f10, f10, f4
        sd      y-8(r1), f4
        subi    r1, r1, 8
        bnez    r1, next
        divd    f22, f20, f10
        addi    r2, r2, 1
        j       round
        trap    0
