# Counts the ways to place five queens, with a bit for each column and diagonal.
main:   li $a0, 0
        li $a1, 0
        li $a2, 0
        jal place
        move $a0, $s7
        jal show
        j exit
place:  bne $a0, 31, search
        addi $s7, $s7, 1
        jr $ra
search: addiu $sp, $sp, -20
        sw $ra, 0($sp) ; sw $a0, 4($sp) ; sw $a1, 8($sp) ; sw $a2, 12($sp)
        or $t0, $a0, $a1
        nor $t0, $t0, $a2
        andi $t0, $t0, 31
choose: beqz $t0, back
        negu $t1, $t0
        and $t1, $t1, $t0
        xor $t0, $t0, $t1
        sw $t0, 16($sp)
        lw $a0, 4($sp) ; or $a0, $a0, $t1
        lw $a1, 8($sp) ; or $a1, $a1, $t1 ; sll $a1, $a1, 1
        lw $a2, 12($sp) ; or $a2, $a2, $t1 ; srl $a2, $a2, 1
        jal place
        lw $t0, 16($sp)
        b choose
back:   lw $ra, 0($sp)
        addiu $sp, $sp, 20
        jr $ra
