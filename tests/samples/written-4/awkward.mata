@NFA-explicit
%Alphabet-enum U+0000..U+0025 "\x26" U+0027..U+002C - U+002E..U+002F 0 1 2 3 4 5 6 7 8 9 ":" U+003B..U+005A "[" U+005C..U+03B4 -1 ε U+03B6..U+10FFFF "a b" "\x34294967295"
%Reads characters
%Epsilon eps
%Initial q0
%Final q1
q0 ε q2
q2 eps q3
q2 eps q7
q3 "[" q4
q4 0 q5
q4 1 q5
q4 2 q5
q4 3 q5
q4 4 q5
q4 5 q5
q4 6 q5
q4 7 q5
q4 8 q5
q4 9 q5
q5 eps q6
q5 eps q9
q6 eps q11
q6 eps q13
q6 eps q15
q6 eps q17
q7 - q8
q8 eps q3
q9 "\x34294967295" q10
q10 eps q6
q10 eps q9
q11 -1 q12
q12 eps q1
q13 "a b" q14
q14 eps q1
q15 ":" q16
q16 eps q1
q17 "\x26" q18
q18 eps q1
