// A Touchstone file of each version, with most of what each allows.

export const amplifier = `! An amplifier
   # MHz S RI R 75 ! options
100 11 0 21 0 12 0 22 0 ! first
200 1 1 2 2 3 3 4 4
! Noise
100 0.7 0.5 90 0.4
150 2.7 0.4 -33 0.2
`;

export const version2 = `! A coupler
[Version] 2.0
# GHz Z RI
[Number of Ports] 3
[Number of Frequencies] 1
[Reference] 50
  75 ! the second port
  0.01
[Matrix Format] Lower
[Mixed-Mode Order] D1,2 C1,2
  S3
[Begin Information]
[Maker] anything at all
[End Information]
[Network Data]
5 11 0
21 0 22 0
31 0 32 0 33 0
[End]
trailing words`;
