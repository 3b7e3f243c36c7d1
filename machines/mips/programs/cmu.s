# The twelfth Fibonacci number, left in $2 and at data address 0.
        .set  noreorder
        addiu $4, $0, 12
        jal   fibonacci
        addiu $3, $0, 1
        sw    $2, 0($0)
        break
fibonacci:
        addu  $5, $2, $3
        addiu $4, $4, -1
        or    $2, $3, $0
        bne   $4, $0, fibonacci
        or    $3, $5, $0
        jr    $31
        nop
