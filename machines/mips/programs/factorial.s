# 10! by recursion.
        .data
equals: .asciiz "! = "

        .text
        .globl main
main:   li    $a0, 10
        li    $v0, 1              # print_int
        syscall
        jal   factorial
        move  $s0, $v0
        la    $a0, equals
        li    $v0, 4              # print_string
        syscall
        move  $a0, $s0
        li    $v0, 1
        syscall
        li    $a0, 10             # a newline
        li    $v0, 11             # print_char
        syscall
        li    $v0, 10             # exit
        syscall

factorial:
        li    $v0, 1
        ble   $a0, 1, return
        addiu $sp, $sp, -8
        sw    $ra, 4($sp)
        sw    $a0, 0($sp)
        addi  $a0, $a0, -1
        jal   factorial
        lw    $a0, 0($sp)
        mul   $v0, $v0, $a0       # needs $a0 straight after its load
        lw    $ra, 4($sp)
        addiu $sp, $sp, 8
return: jr    $ra
