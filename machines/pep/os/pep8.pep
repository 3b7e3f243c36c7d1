; The operating system of Pep/8: a loader, and the trap instructions.
; For a system of your own, copy this file and run with --os FILE.

;******* RAM. The user's stack grows down from its first byte.
userTop: .BLOCK  128         ;the system's stack
addr:    .BLOCK  2           ;the address of the trap's operand
temp:    .BLOCK  2
extra:   .BLOCK  2
char:    .BLOCK  1           ;CHARI and CHARO work on memory, not on a register
sign:    .BLOCK  1

;******* ROM
         .BURN   0xFFFF

; The loader reads pairs of hex digits into memory from address 0, up to a z.
loader:  LDX     0,i
loadByte:CALL    getDigit
         ASLA
         ASLA
         ASLA
         ASLA
         STA     temp,d
         CALL    getDigit
         ORA     temp,d
         STBYTEA 0,x
         ADDX    1,i
         BR      loadByte
getDigit:CALL    getChar
         CPA     ' ',i
         BRLE    getDigit
         ORA     0x0020,i    ;lower case
         CPA     'z',i
         BREQ    halt
         CPA     '9',i
         BRLE    lowBits
         ADDA    9,i         ;'a' ends in 1, and stands for 10
lowBits: ANDA    0x000F,i
         RET0

getChar: CHARI   char,d
         LDA     0,i
         LDBYTEA char,d
         RET0

; Every trap starts here, with SP at the saved frame.
oldNZVC: .EQUATE 0
oldA:    .EQUATE 1
oldX:    .EQUATE 3
oldPC:   .EQUATE 5
oldSP:   .EQUATE 7
oldIR:   .EQUATE 9
trap:    LDX     0,i
         LDBYTEX oldIR,s
         BREQ    resume      ;the timer, which this system ignores
         CPX     0x0028,i
         BRGE    hasMode
         ANDX    0x0003,i
         ASLX
         BR      unaries,x
hasMode: ANDX    0x0078,i    ;0x28, 0x30 ... 0x40 become 0, 2 ... 6
         SUBX    0x0028,i
         ASRX
         ASRX
         BR      services,x
unaries: .ADDRSS nop0
         .ADDRSS nop1
         .ADDRSS nop2
         .ADDRSS nop3
services:.ADDRSS nop
         .ADDRSS deci
         .ADDRSS deco
         .ADDRSS stro

nop0:    RETTR
nop1:    RETTR
nop2:    RETTR
nop3:    RETTR

; Sets of addressing modes: bit 0 is i, bit 1 is d, and so on up to sxf.
onlyI:   .EQUATE 0x01
anyMode: .EQUATE 0xFF
notI:    .EQUATE 0xFE
strModes:.EQUATE 0x16        ;d, n, sf

;******* locate: puts the address of the trap's operand in addr
; A holds the modes that the service allows. An immediate operand is found where it stands, in the instruction.
callerX: .EQUATE 5           ;the saved frame, seen from under a return address
callerPC:.EQUATE 7
callerSP:.EQUATE 9
callerIR:.EQUATE 11
locate:  STA     temp,d
         LDA     callerPC,s
         SUBA    2,i
         STA     addr,d      ;where the operand specifier is
         LDBYTEX callerIR,s
         ANDX    7,i
         LDBYTEA modeBits,x
         ANDA    temp,d
         BREQ    badMode
         LDBYTEX skips,x
         BREQ    located
         LDA     addr,n
         ASRX
         BRC     noStack
         ADDA    callerSP,s
noStack: ASRX
         BRC     noDefer
         STA     addr,d
         LDA     addr,n
noDefer: ASRX
         BRC     noIndex
         ADDA    callerX,s
noIndex: STA     addr,d
located: RET0
modeBits:.ASCII  "\x01\x02\x04\x08\x10\x20\x40\x80"
; For each mode, the steps that it leaves out: 1 adds SP, 2 defers, 4 adds X. Only an operand in memory has the 8.
skips:   .ASCII  "\x00\x0F\x0D\x0E\x0C\x0B\x0A\x08"

badMode: LDX     modeText,i
fatal:   CALL    putText     ;X points at the message
halt:    STOP
modeText:.ASCII  "\nError: this trap does not take that addressing mode.\x00"

;******* The no-op with an operand
nop:     LDA     onlyI,i
         CALL    locate
resume:  RETTR

;******* DECI
; The number grows below zero, where there is room for -32768. extra becomes nonzero on an overflow.
deci:    LDA     notI,i
         CALL    locate
         LDX     0,i
         STX     extra,d
blanks:  CALL    getChar
         CPA     ' ',i
         BREQ    blanks
         CPA     '\n',i
         BREQ    blanks
         STBYTEA sign,d
         CPA     '-',i
         BREQ    signed
         CPA     '+',i
         BRNE    first
signed:  CALL    getChar
first:   SUBA    '0',i
         CPA     10,i
         BRC     badDigit    ;unsigned, so this also catches what is below '0'
digit:   CPX     -3276,i
         BRGE    timesTen
         STX     extra,d
timesTen:ASLX
         STX     temp,d
         ASLX
         ASLX
         ADDX    temp,d
         STA     temp,d
         SUBX    temp,d
         BRV     wrapped
         BR      nextChar
wrapped: STX     extra,d
nextChar:CALL    getChar
         SUBA    '0',i
         CPA     10,i
         BRC     lastChar
         BR      digit
lastChar:LDA     0,i
         LDBYTEA sign,d
         CPA     '-',i
         BREQ    store
         NEGX
         BRV     tooLarge
         BR      store
tooLarge:STX     extra,d
store:   STX     addr,n
         CPX     0,i
         MOVFLGA
         ANDA    0x000C,i    ;N and Z tell of the number
         LDX     extra,d
         BREQ    keepC
         ORA     0x0002,i    ;V tells of an overflow
keepC:   STA     temp,d
         LDBYTEA oldNZVC,s
         ANDA    0x0001,i
         ORA     temp,d
         STBYTEA oldNZVC,s
         RETTR
badDigit:LDX     deciText,i
         BR      fatal
deciText:.ASCII  "\nError: DECI needs a decimal number.\x00"

;******* DECO
; The comparisons are unsigned, so that the magnitude of -32768 fits.
deco:    LDA     anyMode,i
         CALL    locate
         LDA     addr,n
         BRGE    unsigned
         CHARO   '-',i
         NEGA
unsigned:LDX     0,i
leading: CPA     powers,x
         BRC     place
         ADDX    2,i
         CPX     8,i
         BRLT    leading     ;the units are always printed
place:   STX     extra,d
         LDX     powers,x
         STX     temp,d
         LDX     '0',i
         BR      divide
count:   ADDX    1,i
divide:  SUBA    temp,d
         BRC     count
         ADDA    temp,d
         STBYTEX char,d
         CHARO   char,d
         LDX     extra,d
         ADDX    2,i
         CPX     8,i
         BRLE    place
         RETTR
powers:  .WORD   10000
         .WORD   1000
         .WORD   100
         .WORD   10
         .WORD   1

;******* STRO
stro:    LDA     strModes,i
         CALL    locate
         LDX     addr,d
         CALL    putText
         RETTR

; Prints from address X up to a zero byte.
putChar: CHARO   0,x
         ADDX    1,i
putText: LDA     0,i
         LDBYTEA 0,x
         BRNE    putChar
         RET0

; This keeps the stacks at FBCF and FC4F, on which programs rely. Take from it as many bytes as you add.
         .BLOCK  338

;******* The vectors
         .ADDRSS userTop
         .ADDRSS addr        ;the top of the system's stack
         .ADDRSS loader
         .ADDRSS trap
         .END
