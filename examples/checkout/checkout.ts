// The server calls the field "quantity", the type calls it "qty", and JSON.parse checks nothing.
import { orderTotal } from './cart.js';
import type { Item } from './cart.js';

const response = '[{ "price": 9.5, "quantity": 2, "sku": "A1" }, { "price": 4, "quantity": 1, "sku": "B7" }]';
const items: Item[] = JSON.parse(response);
const discount = Number(process.env.DISCOUNT) || 0;

const total = orderTotal(items) - discount;
console.log(`Total: ${total.toFixed(2)}`);
