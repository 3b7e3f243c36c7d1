/* Never run: its bits are compared with those
   of GNU as. */
        .text
        .equ SIZE, 4 * (3 + 1)
        .set MASK, ~0xff & 0xffff
        .macro push register, size=4
        addiu $sp, $sp, -\size
        sw \register, 0($sp)
        .endm
start:  li $t0, 5; li $t0, -5; li $t0, 0x8000; li $t0, 0xffff8000; li $t0, 0x10000; li $t0, 0x12345678
        li $t0, -100000; li $t0, 010; li $t0, 'a'; li $t0, MASK
        la $t0, 68; la $t0, table; la $t0, table + SIZE($t1); la $t0, table($t0); la $t0, 8($t1)
        lw $t0, table; lw $t0, table+4($t1); lw $t0, table($t0); sw $t0, table; sb $t0, 0x12348765($s8)
        lw $t0, ($sp); lh $t0, -SIZE($sp); lwl $t0, table
        lui $t0, %hi(table + 0x8000); addiu $t0, $t0, %lo(table + 0x8000); lw $t1, %lo(table)($t0)
        move $t0, $t1; not $t0, $t1; neg $t0, $t1; negu $t0, $t1
        add $t0, $t1, 5; addu $t0, 5; sub $t0, $t1, 5; subu $sp, SIZE; add $t0, $t1; addi $t0, $t1, 0xffe0
        add $t0, $t1, 100000; and $t0, $t1, 255; or $t0, $t1, 0x10001; xor $t0, $t1, -1; slt $t0, $t1, 5
        sll $t0, $t1, $t2; sra $t0, 2; ror $t0, $t1, 3; rol $t0, $t1, 3; ror $t0, $t1, $t2
        seq $t0, $t1, $t2; sne $t0, $t1, $t2; sgt $t0, $t1, $t2; sge $t0, $t1, $t2; sleu $t0, $t1, $t2
        push $ra
        push $s0, 8
1:      b 1f
1:      beqz $t0, 1b
        bnez $t0, start; bal start; j $ra; jal $t0; jalr $t0
        beq $t0, 5, start; bne $t0, 0, start; beq $t0, 0x12345, start
        blt $t0, $t1, start; bgeu $t0, $t1, start; bgt $t0, $t1, start; ble $t0, $t1, start
        blt $t0, 5, start; bge $t0, 100000, start
        .set push
        .set noreorder
        jr $ra
        ehb
        .set pop
        .rept 3
        ssnop
        .endr
table:  .word 1, -1, start, table - start, 0b101
        .byte 1, 255, 'z'
        .half 0x1234
        .asciiz "a;b # \"c\"\n\101"
        .align 3
        .float 1.5, -0.1, 3e38
        .double 0.1
        .space 3
        .ascii "xy"
        .word 7
