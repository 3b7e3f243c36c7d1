        .data
left:   .word 1 2 3 4 5 6 7 8 9
right:  .word 9, -8, 7, -6, 5, -4, 3, -2, 1
        .text
main:   li $s0, 0
row:    li $s1, 0
column: li $s2, 0
        li $t0, 0
term:   add $t1, $s0, $t0
        lw $t1, left($t1)
        mul $t2, $t0, 3
        add $t2, $t2, $s1
        lw $t2, right($t2)
        mult $t1, $t2
        mflo $t1
        add $s2, $s2, $t1
        add $t0, $t0, 4
        bne $t0, 12, term
        move $a0, $s2
        jal show
        add $s1, $s1, 4
        blt $s1, 12, column
        add $s0, $s0, 12
        blt $s0, 36, row
        j exit
