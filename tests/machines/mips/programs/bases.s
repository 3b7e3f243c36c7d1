# Prints a number in every base from 2 to 16.
        .data
digits: .ascii "0123456789abcdef"
        .space 40
tail:   .asciiz "\n"
        .text
main:   li $s0, 2
base:   li $t0, 0xdeadbeef
        la $a0, tail
digit:  divu $t0, $s0
        mfhi $t1
        mflo $t0
        lb $t1, digits($t1)
        subu $a0, $a0, 1
        sb $t1, ($a0)
        bnez $t0, digit
        li $v0, 4
        syscall
        addi $s0, $s0, 1
        bleu $s0, 16, base
        jr $ra
