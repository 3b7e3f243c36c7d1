        .data
text:   .asciiz "123456789"
        .text
main:   li $a0, -1
        la $t0, text
byte:   lbu $t1, 0($t0)
        beqz $t1, done
        xor $a0, $a0, $t1
        li $t2, 8
bit:    andi $t3, $a0, 1
        srl $a0, $a0, 1
        beqz $t3, even
        xor $a0, $a0, 0xedb88320
even:   addi $t2, $t2, -1
        bgtz $t2, bit
        la $t0, 1($t0)
        j byte
done:   not $a0, $a0
        jal show
        j exit
