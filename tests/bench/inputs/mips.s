# Fills an array from a generator, sorts it by insertion, and folds it into a checksum by a recursive function.
# It does so ROUNDS times, where the benchmark may put a number for the 0 that means for ever.
ROUNDS = 0
        .data
array:  .space 4096
        .text
main:   li    $s0, 12345
        li    $s1, ROUNDS
round:  la    $s2, array
        move  $t0, $s2
        addiu $s3, $s2, 1024
fill:   mul   $s0, $s0, 69069
        addiu $s0, $s0, 1
        move  $t1, $t0
shift:  beq   $t1, $s2, insert
        lw    $t2, -4($t1)
        ble   $t2, $s0, insert
        sw    $t2, 0($t1)
        addiu $t1, $t1, -4
        b     shift
insert: sw    $s0, 0($t1)
        addiu $t0, $t0, 4
        bne   $t0, $s3, fill
        move  $a0, $s2
        jal   fold
        addiu $s1, $s1, -1
        bnez  $s1, round
        move  $a0, $s4
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall

fold:   beq   $a0, $s3, folded
        addiu $sp, $sp, -8
        sw    $ra, 4($sp)
        sw    $a0, 0($sp)
        addiu $a0, $a0, 4
        jal   fold
        lw    $a0, 0($sp)
        lbu   $t0, 1($a0)
        sll   $t1, $s4, 5
        xor   $s4, $s4, $t1
        addu  $s4, $s4, $t0
        lw    $ra, 4($sp)
        addiu $sp, $sp, 8
folded: jr    $ra
