; The services that Pep/9 and Pep/10 share. A system includes this file in its ROM, and defines:
;   addr, temp, extra   words of RAM
;   resume              returns from the trap
;   halt                stops the computer
; It branches to a service with SP at the saved frame, whose fields are these.
oldNZVC: .EQUATE 0
oldA:    .EQUATE 1
oldX:    .EQUATE 3
oldPC:   .EQUATE 5
oldSP:   .EQUATE 7
oldIR:   .EQUATE 9

; Sets of addressing modes: bit 0 is i, bit 1 is d, and so on up to sfx.
onlyI:   .EQUATE 0x01
anyMode: .EQUATE 0xFF
notI:    .EQUATE 0xFE
strModes:.EQUATE 0x3E        ;d, n, s, sf, x

;******* locate: puts the address of the trap's operand in addr
; A holds the modes that the service allows. An immediate operand is found where it stands, in the instruction.
callerX: .EQUATE 5           ;the saved frame, seen from under a return address
callerPC:.EQUATE 7
callerSP:.EQUATE 9
callerIR:.EQUATE 11
locate:  STWA    temp,d
         LDWA    callerPC,s
         SUBA    2,i
         STWA    addr,d      ;where the operand specifier is
         LDBX    callerIR,s
         ANDX    7,i
         LDBA    modeBits,x
         ANDA    temp,d
         BREQ    badMode
         LDBX    skips,x
         BRNE    inMemory
         RET
inMemory:LDWA    addr,n
         ASRX
         BRC     noStack
         ADDA    callerSP,s
noStack: ASRX
         BRC     noDefer
         STWA    addr,d
         LDWA    addr,n
noDefer: ASRX
         BRC     noIndex
         ADDA    callerX,s
noIndex: STWA    addr,d
         RET
modeBits:.ASCII  "\x01\x02\x04\x08\x10\x20\x40\x80"
; For each mode, the steps that it leaves out: 1 adds SP, 2 defers, 4 adds X. Only an operand in memory has the 8.
skips:   .ASCII  "\x00\x0F\x0D\x0E\x0C\x0B\x0A\x08"

badMode: LDWX    modeText,i
fatal:   CALL    putText     ;X points at the message
         BR      halt
modeText:.ASCII  "\nError: this trap does not take that addressing mode.\x00"

;******* The no-op with an operand
nop:     LDWA    onlyI,i
         CALL    locate
         BR      resume

;******* DECI
; The number grows below zero, where there is room for -32768. extra becomes nonzero on an overflow.
sign:    .EQUATE 0           ;the first character
deci:    LDWA    notI,i
         CALL    locate
         SUBSP   1,i
         LDWX    0,i
         STWX    extra,d
         LDWA    0,i
blanks:  LDBA    charIn,d
         CPBA    ' ',i
         BREQ    blanks
         CPBA    '\n',i
         BREQ    blanks
         STBA    sign,s
         CPBA    '-',i
         BREQ    signed
         CPBA    '+',i
         BRNE    first
signed:  LDBA    charIn,d
first:   SUBA    '0',i
         CPWA    10,i
         BRC     badDigit    ;unsigned, so this also catches what is below '0'
digit:   CPWX    -3276,i
         BRGE    timesTen
         STWX    extra,d
timesTen:ASLX
         STWX    temp,d
         ASLX
         ASLX
         ADDX    temp,d
         STWA    temp,d
         SUBX    temp,d
         BRV     wrapped
         BR      nextChar
wrapped: STWX    extra,d
nextChar:LDBA    charIn,d
         SUBA    '0',i
         CPWA    10,i
         BRC     lastChar
         BR      digit
lastChar:LDBA    sign,s
         ADDSP   1,i
         CPBA    '-',i
         BREQ    store
         NEGX
         BRV     tooLarge
         BR      store
tooLarge:STWX    extra,d
store:   STWX    addr,n
         CPWX    0,i
         MOVFLGA
         ANDA    0x000C,i    ;N and Z tell of the number
         LDWX    extra,d
         BREQ    keepC
         ORA     0x0002,i    ;V tells of an overflow
keepC:   STWA    temp,d
         LDBA    oldNZVC,s
         ANDA    0x0001,i
         ORA     temp,d
         STBA    oldNZVC,s
         BR      resume
badDigit:LDWX    deciText,i
         BR      fatal
deciText:.ASCII  "\nError: DECI needs a decimal number.\x00"

;******* DECO
deco:    LDWA    anyMode,i
         CALL    locate
         LDWA    addr,n
         CALL    putDec
         BR      resume

; Prints A in decimal. The comparisons are unsigned, so that the magnitude of -32768 fits.
putDec:  CPWA    0,i
         BRGE    unsigned
         LDBX    '-',i
         STBX    charOut,d
         NEGA
unsigned:LDWX    0,i
leading: CPWA    powers,x
         BRC     place
         ADDX    2,i
         CPWX    8,i
         BRLT    leading     ;the units are always printed
place:   STWX    extra,d
         LDWX    powers,x
         STWX    temp,d
         LDWX    '0',i
         BR      divide
count:   ADDX    1,i
divide:  SUBA    temp,d
         BRC     count
         ADDA    temp,d
         STBX    charOut,d
         LDWX    extra,d
         ADDX    2,i
         CPWX    8,i
         BRLE    place
         RET
powers:  .WORD   10000
         .WORD   1000
         .WORD   100
         .WORD   10
         .WORD   1

;******* HEXO
hexo:    LDWA    anyMode,i
         CALL    locate
         LDWX    addr,n
         CALL    putHex
         BR      resume

; Prints X as four digits. Each call of the part below it does half.
putHex:  CALL    putPair
putPair: CALL    putDigit
putDigit:LDWA    0x1000,i    ;the 1 comes out after four shifts
nibble:  ASLX
         ROLA
         BRC     nibbleIn
         BR      nibble
nibbleIn:CPWA    10,i
         BRLT    numeral
         ADDA    7,i         ;from after '9' to 'A'
numeral: ADDA    '0',i
         STBA    charOut,d
         RET

;******* STRO
stro:    LDWA    strModes,i
         CALL    locate
         LDWX    addr,d
         CALL    putText
         BR      resume

; Prints from address X up to a zero byte.
putChar: STBA    charOut,d
         ADDX    1,i
putText: LDBA    0,x
         BRNE    putChar
         RET
