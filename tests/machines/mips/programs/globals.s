# Data in several places, and a `main` that is not first.
        .extern total 4
        .kdata
secret: .word 99
        .data 0x10014000
far:    .word 5
        .text
        .globl main
twice:  lw $t0, far
        add $t0, $t0, $t0
        sw $t0, far
        jr $ra
main:   jal twice
        jal twice
        lw $t1, secret
        add $t0, $t0, $t1
        sw $t0, total
        lw $a0, total ; jal show
        la $a0, far ; jal show
        move $a0, $gp ; jal show
        mfc0 $a0, $12 ; jal show
        j exit
