; For ever: y = a * x + y over 64 doubles, the elements above a limit halved under a mask, and a new a from the last.
        .data
x:      .space 512
y:      .space 512
small:  .double 0.001
half:   .double 0.5
limit:  .double 100

        .text
main:   addi    r1, r0, 512
fill:   movi2fp f0, r1
        cvti2d  f0, f0
        sd      x-8(r1), f0
        subi    r1, r1, 8
        bnez    r1, fill
        ld      f2, small
        ld      f6, half
        ld      f8, limit
        addi    r2, r0, x
        addi    r3, r0, y

round:  lv      v1, r2
        lv      v2, r3
        multsv  v3, f2, v1
        addv    v2, v3, v2
        sltsv   f8, v2
        multsv  v2, f6, v2
        cvm
        sv      r3, v2
        sync
        ld      f4, 504(r3)
        addd    f4, f4, f8
        divd    f2, f6, f4
        addi    r4, r4, 1
        j       round
        trap    0
