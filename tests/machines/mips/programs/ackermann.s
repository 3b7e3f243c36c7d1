main:   li $a0, 2
        li $a1, 3
        jal ack
        move $a0, $v0
        jal show
        j exit
ack:    bnez $a0, more
        addi $v0, $a1, 1
        j $ra
more:   bnez $a1, both
        addi $a0, -1
        li $a1, 1
        j ack
both:   sub $sp, 8
        sw $ra, ($sp)
        sw $a0, 4($sp)
        addi $a1, -1
        jal ack
        lw $ra, ($sp)
        lw $a0, 4($sp)
        add $sp, 8
        addi $a0, -1
        move $a1, $v0
        b ack
