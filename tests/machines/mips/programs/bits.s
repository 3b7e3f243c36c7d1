main:   li $s0, 0x8badf00d
        li $s1, 37
        rol $a0, $s0, 5 ; jal show
        ror $a0, $s0, 12 ; jal show
        rol $a0, $s0, $s1 ; jal show
        srav $a0, $s0, $s1 ; jal show
        srlv $a0, $s0, $s1 ; jal show
        sllv $a0, $s0, $s1 ; jal show
        not $a0, $s0 ; jal show
        neg $a0, $s0 ; jal show
        and $a0, $s0, 0xff00ff00 ; jal show
        xori $a0, $s0, 0x8001 ; jal show
        nor $a0, $s0, 3 ; jal show
        clz $a0, $s1 ; jal show
        clo $a0, $s0 ; jal show
        clz $a0, $0 ; jal show
        movz $a0, $s1, $0 ; jal show
        movn $a0, $s1, $0 ; jal show
        addu $a0, $s1, 100000 ; jal show
        li $a0, 0xffff8000 ; jal show
        li $a0, 40000 ; jal show
        lui $a0, 0x8000 ; jal show
        j exit
