@NFA-explicit
%Alphabet-enum a b
%Epsilon eps
%Initial q0
%Final q12 q13 q16
%Report anywhere
%Outputs q12 3
%Outputs q13 1
%Outputs q16 -2
q0 eps q1
q0 eps q2
q1 eps q3
q1 eps q4
q1 eps q5
q2 a q6
q2 b q6
q3 a q7
q4 b q8
q5 a q9
q6 eps q1
q6 eps q2
q7 b q10
q8 eps q11
q9 eps q12
q10 eps q13
q11 eps q14
q11 eps q15
q14 eps q16
q15 eps q17
