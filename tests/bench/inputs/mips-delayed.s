# For ever: fills 2 KiB from a generator, and sums its words' distances through a subroutine. The delay slots do work.
        .set  noreorder
        addiu $16, $0, 1
        addiu $18, $0, 0x400
        addiu $19, $0, 0xc00
round:  or    $8, $18, $0
fill:   addu  $9, $16, $16
        addu  $9, $9, $9
        addu  $16, $16, $9
        addiu $16, $16, 12345
        addiu $8, $8, 4
        bne   $8, $19, fill
        sw    $16, -4($8)
scan:   lw    $4, -4($8)
        lw    $5, -8($8)
        jal   apart
        subu  $2, $4, $5
        addiu $8, $8, -8
        bne   $8, $18, scan
        addu  $20, $20, $2
        j     round
        addiu $17, $17, 1

apart:  slt   $9, $2, $0
        beq   $9, $0, done
        nop
        subu  $2, $0, $2
done:   jr    $31
        nop
