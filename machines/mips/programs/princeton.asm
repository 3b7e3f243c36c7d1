# Adds up a list and stores the sum behind it, with a load-use stall and a stalled branch in every round.
        .set  noreorder
        addi  $t0, $zero, list
        addi  $t1, $zero, sum
loop:   lw    $t2, 0($t0)
        add   $v0, $v0, $t2
        addi  $t0, $t0, 4
        bne   $t0, $t1, loop
        addi  $v1, $v1, 1         # the delay slot counts the rounds
        sw    $v0, 0($t1)
        .word 0xfeedfeed
list:   .word 3, 14, 15, 92, 65, 35
sum:    .word 0
