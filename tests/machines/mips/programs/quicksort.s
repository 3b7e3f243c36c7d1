        .data
list:   .word 31, -4, 15, 92, -65, 35, 89, 79, 0, 23, 2147483647, -2147483647, 15
past:   .word 0
        .text
main:   la $a0, list
        la $a1, past
        jal sort
        li $s0, 0
next:   lw $a0, list($s0)
        jal show
        add $s0, $s0, 4
        blt $s0, 52, next
        j exit
sort:   subu $t0, $a1, $a0
        bleu $t0, 4, sorted
        lw $t1, -4($a1)
        move $t2, $a0
        move $t3, $a0
scan:   lw $t4, ($t3)
        bgt $t4, $t1, skip
        lw $t5, ($t2)
        sw $t5, ($t3)
        sw $t4, ($t2)
        addiu $t2, 4
skip:   addiu $t3, 4
        bltu $t3, $a1, scan
        addiu $sp, -12
        sw $ra, ($sp)
        sw $t2, 4($sp)
        sw $a1, 8($sp)
        addiu $a1, $t2, -4
        jal sort
        lw $a0, 4($sp)
        lw $a1, 8($sp)
        lw $ra, ($sp)
        addiu $sp, 12
        j sort
sorted: jr $ra
