# Causes five exceptions. The handler prints the code of each, and goes on with the next instruction.
        .data
word:   .word 0
        .text
main:   li    $t0, 0x7fffffff
        li    $t1, 5
        addi  $t1, $t0, 1         # 12: overflow, which leaves $t1 as it is
        la    $t2, word
        lw    $t3, 1($t2)         # 4: a load from an unaligned address
        sh    $t1, 3($t2)         # 5: a store to one
        teq   $t1, $t1            # 13: a trap
        lw    $t3, 0($zero)       # 7: no memory there
        move  $a0, $t1
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall

        .ktext 0x80000180
        mfc0  $k0, $13            # Cause
        srl   $a0, $k0, 2
        andi  $a0, $a0, 31
        li    $v0, 1
        syscall
        li    $a0, ' '
        li    $v0, 11
        syscall
        mfc0  $k0, $14            # EPC
        addiu $k0, $k0, 4
        mtc0  $k0, $14
        eret
