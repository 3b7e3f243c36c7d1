        .data
prompt: .asciiz "Say:\t\"something\"\n"
line:   .space 64
        .text
main:   la $a0 prompt
        li $v0 4
        syscall
        la $a0 line
        li $a1 64
        li $v0 8
        syscall
        move $t0 $a0
        move $t1 $a0
find:   lbu $t2 1($t1)
        beq $t2 10 swap
        addi $t1 $t1 1
        j find
swap:   lb $t2 ($t0)
        lb $t3 ($t1)
        sb $t3 ($t0)
        sb $t2 ($t1)
        addi $t0 $t0 1
        addi $t1 $t1 -1
        blt $t0 $t1 swap
        li $v0 4
        syscall
        j exit
