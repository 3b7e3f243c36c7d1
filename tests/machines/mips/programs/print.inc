# Appended to each program. `show` prints $a0 and a space; it changes only $a0 and $v0.
        .text
show:   li $v0, 1
        syscall
        li $a0, 32
        li $v0, 11
        syscall
        jr $ra
exit:   li $v0, 10
        syscall
