main:   li $v0, 5
        syscall
        beqz $v0, exit
        move $s0, $v0
        li $v0, 5
        syscall
again:  rem $t0, $s0, $v0
        move $s0, $v0
        move $v0, $t0
        bnez $v0, again
        abs $a0, $s0
        jal show
        b main
