# A calculator that finds its operations in a table.
        .data
table:  .word plus, minus, times, halve
steps:  .byte 0, 2, 2, 1, 3, 0, 2, -1
        .text
main:   li $s0, 3
        la $s1, steps
step:   lb $t0, ($s1)
        bltz $t0, exit
        sll $t0, $t0, 2
        lw $t0, table($t0)
        jalr $t0
        move $a0, $s0
        bgezal $0, show
        addiu $s1, $s1, 1
        j step
plus:   add $s0, $s0, 11 ; jr $ra
minus:  sub $s0, $s0, 2000 ; jr $ra
times:  mul $s0, $s0, 7 ; jr $ra
halve:  sra $s0, $s0, 1 ; jr $ra
