export const users = Array.from({ length: 100 }, (_, index) => ({
  id: index + 1,
  name: `Sample User ${index}`,
  email: `user${index}@example.com`,
  active: index % 3 > 0,
  address: { street: `${index + 1} Example Street`, city: 'Exampleton', zip: '12345' },
  roles: ['reader', 'writer'],
}));
