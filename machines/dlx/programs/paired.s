; Adds 0.5 to twenty doubles, five in each round. The loop is scheduled for dlx-superscalar: it starts on a
; doubleword, and each addition follows an integer instruction that it does not depend on.
        .data
half:   .double 0.5
values: .double 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20

        .text
main:   ld      f2, half
        addi    r1, r0, 160
loop:   ld      f4, values-8(r1)
        ld      f6, values-16(r1)
        ld      f8, values-24(r1)
        addd    f4, f4, f2
        ld      f10, values-32(r1)
        addd    f6, f6, f2
        ld      f12, values-40(r1)
        addd    f8, f8, f2
        sd      values-8(r1), f4
        addd    f10, f10, f2
        sd      values-16(r1), f6
        addd    f12, f12, f2
        sd      values-24(r1), f8
        subi    r1, r1, 40
        sd      values+8(r1), f10
        sd      values(r1), f12
        bnez    r1, loop
        nop
        trap    0
