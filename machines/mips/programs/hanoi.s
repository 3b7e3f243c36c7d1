# The towers of Hanoi, for three discs.
        .data
arrow:  .asciiz " -> "
        .text
main:   li    $a0, 3
        li    $a1, 'A'
        li    $a2, 'C'
        li    $a3, 'B'
# Moves $a0 discs from $a1 to $a2 by way of $a3. Returning from main ends the program.
hanoi:  beqz  $a0, done
        subu  $sp, $sp, 20
        sw    $ra, 16($sp)
        sd    $a2, 8($sp)
        sd    $a0, 0($sp)
        sub   $a0, $a0, 1
        lw    $a2, 12($sp)
        lw    $a3, 8($sp)
        jal   hanoi
        li    $v0, 11
        lw    $a0, 4($sp)
        syscall
        li    $v0, 4
        la    $a0, arrow
        syscall
        li    $v0, 11
        lw    $a0, 8($sp)
        syscall
        li    $a0, 10
        syscall
        lw    $a0, ($sp)
        sub   $a0, $a0, 1
        lw    $a1, 12($sp)
        lw    $a2, 8($sp)
        lw    $a3, 4($sp)
        jal   hanoi
        lw    $ra, 16($sp)
        addu  $sp, $sp, 20
done:   jr    $ra
