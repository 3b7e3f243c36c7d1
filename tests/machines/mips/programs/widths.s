        .data
bytes:  .byte 0x81, 2, -3, 'd', 5, 6, 7, 0xf8, 9
halves: .half -2, 0x7fff
words:  .word 7:3
        .word bytes
        .align 3
reals:  .float 1.5, -0.1
        .double 2.5e10
        .text
main:   la $s0, bytes
        lb $a0, ($s0) ; jal show
        lbu $a0, bytes+2 ; jal show
        lh $a0, 6($s0) ; jal show
        lhu $a0, halves ; jal show
        lw $a0, 0($s0) ; jal show
        ulw $a0, 3($s0) ; jal show
        ulhu $a0, 1($s0) ; jal show
        li $t0, 0x11223344
        usw $t0, 1($s0)
        sh $t0, 6($s0)
        lw $a0, ($s0) ; jal show
        lw $a0, 4($s0) ; jal show
        lw $a0, words+8 ; jal show
        lw $a0, words+12 ; jal show
        la $a0, reals ; jal show
        lw $a0, reals+4 ; jal show
        lw $a0, reals+12 ; jal show
        j exit
