# Reads a line in pieces that are shorter than it, then characters, numbers among litter, and the end of the input.
        .data
buffer: .space 8
        .text
main:   li $s0, 3
piece:  la $a0, buffer
        li $a1, 5
        li $v0, 8
        syscall
        li $v0, 4
        syscall
        move $a0, $s0
        jal show
        sub $s0, $s0, 1
        bgtz $s0, piece
char:   li $v0, 12
        syscall
        move $a0, $v0
        move $s1, $v0
        jal show
        bne $s1, 10, char
number: li $v0, 5
        syscall
        move $a0, $v0
        jal show
        add $s0, $s0, 1
        blt $s0, 5, number
        j exit
