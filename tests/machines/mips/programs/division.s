        .data
pairs:  .word 7, 2, -7, 2, 7, -2, -7, -2, 0x80000000, 3, -1, 0x80000001, 5, 9, 0x7fffffff, 1, 0
        .text
main:   la $s0, pairs
next:   ld $s2, ($s0)
        beqz $s2, exit
        div $s2, $s3
        jal both
        divu $s2, $s3
        jal both
        mult $s2, $s3
        jal both
        multu $s2, $s3
        madd $s2, $s2
        jal both
        div $a0, $s2, 5
        jal show
        remu $a0, $s2, $s3
        jal show
        addiu $s0, $s0, 8
        j next
both:   move $s7, $ra
        mfhi $a0
        jal show
        mflo $a0
        jal show
        jr $s7
