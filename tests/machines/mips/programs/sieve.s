LIMIT = 120
        .data
marks:  .space 121
        .text
main:   li $s0, 2
try:    lb $t0, marks($s0)
        bnez $t0, next
        move $a0, $s0
        jal show
        mul $t1, $s0, $s0
mark:   bgt $t1, 120, next
        sb $s0, marks($t1)
        add $t1, $t1, $s0
        b mark
next:   addi $s0, $s0, 1
        li $t0, LIMIT
        ble $s0, $t0, try
        b exit
