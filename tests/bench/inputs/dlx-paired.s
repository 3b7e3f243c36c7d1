; For ever: y = y / 2 + 3 over 64 doubles, four at a time. The loop starts on a doubleword, and each floating-point
; instruction follows an integer one that it does not depend on, so that they issue together.
        .data
y:      .space 512
half:   .double 0.5
three:  .double 3

        .text
main:   ld      f2, half
        ld      f20, three
round:  addi    r1, r0, 512
        addi    r2, r2, 1
next:   ld      f4, y-8(r1)
        ld      f6, y-16(r1)
        ld      f8, y-24(r1)
        multd   f4, f4, f2
        ld      f10, y-32(r1)
        multd   f6, f6, f2
        add     r3, r3, r1
        multd   f8, f8, f2
        xor     r3, r3, r2
        multd   f10, f10, f2
        subi    r1, r1, 32
        addd    f4, f4, f20
        slli    r4, r3, 1
        addd    f6, f6, f20
        sd      y+24(r1), f4
        addd    f8, f8, f20
        sd      y+16(r1), f6
        addd    f10, f10, f20
        sd      y+8(r1), f8
        sd      y(r1), f10
        bnez    r1, next
        addd    f20, f20, f2
        j       round
        trap    0
