        .data
values: .word -1, 0, 1, 70000
        .text
main:   li $s0, 12
outer:  li $s1, 12
inner:  lw $t0, values($s0)
        lw $t1, values+0($s1)
        seq $a0, $t0, $t1
        sne $t2, $t0, 70000 ; jal push
        sge $t2, $t0, $t1 ; jal push
        sgeu $t2, $t0, $t1 ; jal push
        sgt $t2, $t0, $t1 ; jal push
        sgtu $t2, $t0, 1 ; jal push
        sle $t2, $t0, $t1 ; jal push
        sleu $t2, $t0, $t1 ; jal push
        slt $t2, $t0, -1 ; jal push
        sltu $t2, $t0, $t1 ; jal push
        jal show
        sub $s1, 4
        bgez $s1, inner
        sub $s0, 4
        bge $s0, 0, outer
        j exit
push:   sll $a0, $a0, 1
        or $a0, $a0, $t2
        jr $ra
