# Builds a linked list of squares on the heap, then walks it.
main:   li $s0, 0
        li $s1, 1
grow:   li $a0, 8
        li $v0, 9
        syscall
        mulo $t0, $s1, $s1
        sw $t0, 0($v0)
        sw $s0, 4($v0)
        move $s0, $v0
        addi $s1, $s1, 1
        ble $s1, 12, grow
walk:   lw $a0, 0($s0)
        jal show
        lw $s0, 4($s0)
        bne $s0, $zero, walk
        j exit
