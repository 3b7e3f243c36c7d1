# Echoes a line by polling the keyboard, then a line in capitals by its interrupt.
        .text
main:   lui   $s0, 0xffff
poll:   lw    $t0, 0($s0)         # the receiver's control word
        andi  $t0, $t0, 1
        beqz  $t0, poll
        lw    $t1, 4($s0)
busy:   lw    $t0, 8($s0)         # the transmitter's
        andi  $t0, $t0, 1
        beqz  $t0, busy
        sw    $t1, 12($s0)
        bne   $t1, '\n', poll

        li    $t0, 2
        sw    $t0, 0($s0)         # the keyboard may interrupt
        mfc0  $t0, $12
        ori   $t0, $t0, 1
        mtc0  $t0, $12            # and the processor listens
idle:   bne   $s1, '\n', idle
        jr    $ra

# Leaves the key in $s1. Pseudo-instructions would spoil $at, so it uses none.
        .ktext 0x80000180
wait:   lw    $k0, 8($s0)
        andi  $k0, $k0, 1
        beq   $k0, $zero, wait
        lw    $s1, 4($s0)
        addiu $k1, $s1, -97
        sltiu $k1, $k1, 26
        sll   $k1, $k1, 5
        subu  $k1, $s1, $k1
        sw    $k1, 12($s0)
        eret
