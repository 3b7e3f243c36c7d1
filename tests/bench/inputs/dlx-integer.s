; For ever: fills an array from a generator, and folds its bytes and halves into a checksum through a subroutine.
; The handler counts the timer's interrupts.
        .text   0
handler: addi   r20, r20, 1
        rfe

        .data
array:  .space  1024

        .text   0x100
        .global main
main:   addi    r1, r0, 1
round:  addi    r2, r0, 1024
fill:   slli    r3, r1, 5
        add     r1, r1, r3
        srli    r3, r1, 11
        xor     r1, r1, r3
        subi    r2, r2, 4
        sw      array(r2), r1
        bnez    r2, fill
scan:   lbu     r4, array+1(r2)
        lh      r5, array+2(r2)
        jal     fold
        sb      array(r2), r7
        addi    r2, r2, 4
        slti    r3, r2, 1024
        bnez    r3, scan
        j       round

fold:   slt     r3, r5, r0
        beqz    r3, plus
        sub     r5, r0, r5
plus:   add     r7, r7, r5
        xor     r7, r7, r4
        jr      r31
